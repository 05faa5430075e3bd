// Drops objects and their parts together with what depends on them. sql/catalog/dependencies.ts has the rules.
import type { DropBehavior } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { dependencies, type Address, type Dependency } from '../../catalog/dependencies.js';
import { viewOf } from '../contexts.js';
import { linksOf } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { removeConstraint } from './constraints.js';
import { dropIndex } from './indices.js';
import { describeAddress } from './object-description.js';
import { TableEditor } from './table-editor.js';

const MOST_REPORTED = 100;

interface Removal {
  readonly address: Address;
  /** Set if only CASCADE removes it: what it depends on. */
  readonly because?: Address;
}

function keyOf(address: Address): string {
  if (address.part === undefined) return `${address.oid}`;
  return `${address.oid} ${address.part} ${'number' in address ? address.number : address.name}`;
}

/** `silently` is for the drops that no statement has asked for, which always cascade. */
export async function dropCascading(
  targets: readonly Address[],
  behavior: DropBehavior | 'silently' | undefined,
  context: StatementContext,
): Promise<void> {
  let removals: Removal[];
  // A wait lets other DDL through, which may bring new dependents.
  for (const locked = new Set<number>(); ;) {
    const view = viewOf(context);
    const present = targets.filter(({ oid }) => view.object(context.databaseOid, oid));
    removals = findRemovals(present, dependencies(view, context.databaseOid), context);
    const unlocked = removals
      .flatMap(({ address }) => withAncestors(address.oid, context))
      .filter((oid) => !locked.has(oid));
    if (unlocked.length === 0) break;
    for (const oid of unlocked) {
      await context.transaction.lock(oid, 'access exclusive', true);
      locked.add(oid);
    }
  }
  const cascaded = removals.filter(({ because }) => because);
  if (cascaded.length > 0 && behavior !== 'silently') report(targets, cascaded, behavior === 'DROP_CASCADE', context);
  const wholes = new Set(removals.flatMap(({ address }) => (address.part ? [] : address.oid)));
  // Dependents go first, so that each definition is whole when it is saved.
  for (const { address } of removals.toReversed()) {
    if (!address.part || !wholes.has(address.oid)) remove(address, context);
  }
}

/** Queries through a partitioned table lock only that. */
function withAncestors(oid: number, context: StatementContext): number[] {
  const links = linksOf(context);
  const table = links.table(oid);
  return table
    ? links
        .lineage(table)
        .map((own) => own.oid)
        .reverse()
    : [oid];
}

function findRemovals(targets: readonly Address[], edges: readonly Dependency[], context: StatementContext): Removal[] {
  const incoming = new Map<number, Dependency[]>();
  for (const edge of edges)
    (incoming.get(edge.referenced.oid) ?? incoming.set(edge.referenced.oid, []).get(edge.referenced.oid)!).push(edge);
  const found = new Map(targets.map((address): [string, Removal] => [keyOf(address), { address }]));
  const isRemoved = (address: Address): boolean => found.has(keyOf(address)) || found.has(`${address.oid}`);
  const follow = (address: Address): void => {
    for (const { dependent, referenced } of incoming.get(address.oid) ?? []) {
      if ((address.part && keyOf(referenced) !== keyOf(address)) || isRemoved(dependent)) continue;
      found.set(keyOf(dependent), { address: dependent, because: address });
      follow(dependent);
    }
  };
  targets.forEach(follow);

  const automatic = new Set<string>();
  for (const { dependent, referenced, kind } of edges) {
    if (kind !== 'normal' && isRemoved(referenced)) automatic.add(keyOf(dependent));
    else if (kind === 'internal' && found.has(keyOf(dependent))) {
      if (!found.get(keyOf(dependent))!.because) throw requiredBy(dependent, referenced, context);
    }
  }
  return [...found.values()].map(({ address, because }) => {
    const goesAnyway = automatic.has(keyOf(address)) || (address.part && found.has(`${address.oid}`));
    return goesAnyway ? { address } : { address, because };
  });
}

function requiredBy(part: Address, owner: Address, context: StatementContext): DatabaseError {
  const whole = describeAddress(owner, context);
  return new DatabaseError('2BP01', `cannot drop ${describeAddress(part, context)} because ${whole} requires it`, {
    hint: `You can drop ${whole} instead.`,
  });
}

function report(
  targets: readonly Address[],
  cascaded: readonly Removal[],
  cascades: boolean,
  context: StatementContext,
): void {
  const describe = (address: Address): string => describeAddress(address, context);
  const lines = cascaded
    .slice(0, MOST_REPORTED)
    .map(({ address, because }) =>
      cascades ? `drop cascades to ${describe(address)}` : `${describe(address)} depends on ${describe(because!)}`,
    );
  if (cascaded.length > lines.length) lines.push(`and ${cascaded.length - lines.length} other objects`);
  const detail = lines.join('\n');
  if (cascades && lines.length === 1) return context.notice('NOTICE', '00000', detail);
  if (cascades)
    return context.notice('NOTICE', '00000', `drop cascades to ${cascaded.length} other objects`, { detail });
  const what =
    targets.length === 1
      ? `${describe(targets[0])} because other objects depend on it`
      : 'desired object(s) because other objects depend on them';
  throw new DatabaseError('2BP01', `cannot drop ${what}`, {
    detail,
    hint: 'Use DROP ... CASCADE to drop the dependent objects too.',
  });
}

function remove(address: Address, context: StatementContext): void {
  const { catalog, transaction, databaseOid } = context;
  const object = viewOf(context).object(databaseOid, address.oid)!;
  if (address.part === undefined || object.kind !== 'table') return catalog.remove(transaction, databaseOid, object);
  const editor = new TableEditor(object, context, '');
  const { columns, indices } = object;
  switch (address.part) {
    case 'column':
      // Its slot stays in the stored table, and new rows leave it NULL.
      return editor.change({ columns: columns.filter(({ number }) => number !== address.number) });
    case 'default':
      return editor.change({
        columns: columns.map((column) =>
          column.number === address.number ? { ...column, default: undefined } : column,
        ),
      });
    case 'index':
      return indices.filter(({ name }) => name === address.name).forEach((index) => dropIndex(editor, index));
    case 'constraint':
      return removeConstraint(editor, address.name);
  }
}
