// FOR VALUES: what it says, and whether it fits beside the bounds of the other partitions.
import type { Node, PartitionBoundSpec } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { bindStandalone } from '../../bind/bind-statement.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import type { RangeEnd } from '../../catalog/link-definitions.js';
import { rangeEndText, type Bound } from '../../catalog/partition-bounds.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { compileRow } from '../../execute/query.js';
import { cutOf, cutOrder } from '../../plan/partitions/key-order.js';
import { finderOf } from '../../plan/partitions/partition-router.js';
import type { PartitionTree } from '../../plan/partitions/partition-tree.js';
import { findCast } from '../../types/casts.js';
import { definitionOf, typeName } from '../../types/registry.js';
import type { Environment, Value } from '../../types/value.js';
import { bindContext } from '../contexts.js';
import type { TableEditor } from '../ddl/table-editor.js';
import { namesIn } from '../options.js';

function invalid(message: string): DatabaseError {
  return new DatabaseError('42P16', message);
}

export function readBound(spec: PartitionBoundSpec, parent: TableDefinition, editor: TableEditor): Bound {
  const { strategy, parts } = parent.partitionKey!;
  if (spec.is_default) {
    if (strategy === 'hash') throw invalid('a hash-partitioned table may not have a default partition');
    return { kind: 'default' };
  }
  if (spec.strategy !== strategy[0]) throw invalid(`invalid bound specification for a ${strategy} partition`);
  if (strategy === 'hash') {
    const { modulus = 0, remainder = 0 } = spec;
    if (modulus <= 0) throw invalid('modulus for hash partition must be an integer value greater than zero');
    if (remainder >= modulus) throw invalid('remainder for hash partition must be less than modulus');
    return { kind: 'hash', modulus, remainder };
  }
  if (strategy === 'list') {
    const { key } = definitionOf(parts[0].type);
    const values = spec.listdatums!.map((node) => readValue(node, parent, 0, editor));
    return {
      kind: 'list',
      values: [...new Map(values.map((value) => [value === null ? null : key!(value), value])).values()],
    };
  }
  const readEnd = (nodes: readonly Node[], word: string): RangeEnd<Value>[] => {
    if (nodes.length !== parts.length) throw invalid(`${word} must specify exactly one value per partitioning column`);
    let open: string | undefined;
    return nodes.map((node, part) => {
      const name = 'ColumnRef' in node ? namesIn(node.ColumnRef.fields).join('.') : undefined;
      if (open && name !== open) {
        throw new DatabaseError(
          '42804',
          `every bound following ${open.toUpperCase()} must also be ${open.toUpperCase()}`,
        );
      }
      if (name === 'minvalue' || name === 'maxvalue') return (open = name);
      const value = readValue(node, parent, part, editor);
      if (value === null) throw new DatabaseError('42P17', 'cannot specify NULL in range bound');
      return { value };
    });
  };
  return { kind: 'range', from: readEnd(spec.lowerdatums!, 'FROM'), to: readEnd(spec.upperdatums!, 'TO') };
}

function readValue(node: Node, parent: TableDefinition, part: number, editor: TableEditor): Value {
  const { context, text } = editor;
  const { type, column, expression } = parent.partitionKey!.parts[part];
  const bind = (options: { type?: typeof type }): ReturnType<typeof bindStandalone>['expressions'] =>
    bindStandalone(node, bindContext(context, text), { ...options, clause: 'partition bound expressions' }).expressions;
  const isLiteral = 'A_Const' in node && (node.A_Const.sval ?? node.A_Const.isnull);
  if (!isLiteral && (findCast(bind({})[0].type, type)?.context ?? 'explicit') === 'explicit') {
    const name = expression?.text ?? columnsAt(parent, [column!])[0].name;
    throw new DatabaseError(
      '42804',
      `specified value cannot be cast to type ${typeName({ ...type, modifier: -1 })} for column "${name}"`,
    );
  }
  return compileRow([], bind({ type }), context.store)([], editor.latest())[0];
}

export function requireRoomFor(name: string, bound: Bound, parent: PartitionTree, environment: Environment): void {
  const key = parent.table.partitionKey!;
  const types = key.parts.map(({ type }) => type);
  const siblings = parent.children.filter((child) => child.bound!.kind === bound.kind);
  let rival: PartitionTree | undefined;
  if (bound.kind === 'default') {
    if (siblings.length === 0) return;
    throw new DatabaseError(
      '42P17',
      `partition "${name}" conflicts with existing default partition "${siblings[0].table.name}"`,
    );
  } else if (bound.kind === 'list') {
    const find = finderOf(
      types,
      siblings.map((sibling) => sibling.bound!),
    );
    rival = siblings[bound.values.map((value) => find([value])).find((place) => place >= 0) ?? -1];
  } else if (bound.kind === 'range') {
    const order = cutOrder(types);
    const [from, to] = [cutOf(bound.from), cutOf(bound.to)];
    if (order(from, to) >= 0) {
      const [lower, upper] = [bound.from, bound.to].map((end) => rangeEndText(end, key, environment));
      throw new DatabaseError('42P17', `empty range bound specified for partition "${name}"`, {
        detail: `Specified lower bound ${lower} is greater than or equal to upper bound ${upper}.`,
      });
    }
    rival = siblings.find(
      ({ bound: own }) => own?.kind === 'range' && order(from, cutOf(own.to)) < 0 && order(cutOf(own.from), to) < 0,
    );
  } else {
    for (const sibling of siblings) {
      const own = sibling.bound as typeof bound;
      const smaller = Math.min(own.modulus, bound.modulus);
      if (Math.max(own.modulus, bound.modulus) % smaller !== 0) {
        throw new DatabaseError('42P17', 'every hash partition modulus must be a factor of the next larger modulus');
      }
      if (own.remainder % smaller === bound.remainder % smaller) rival ??= sibling;
    }
  }
  if (rival) throw new DatabaseError('42P17', `partition "${name}" would overlap partition "${rival.table.name}"`);
}
