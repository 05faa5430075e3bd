/**
 * Decides which partitions can hold rows that pass a condition.
 *
 * The condition becomes a union of boxes, each with one interval for each part of the key, and a partition stays if
 * its bound meets a box. The planner does this with the constants that it has. Where parameters, `now()` or subqueries
 * leave values open, the leaf's scan carries the test along and makes it again when it is opened.
 */
import { DatabaseError } from '../../../storage/database-error.js';
import type { Bound } from '../../catalog/partition-bounds.js';
import { evaluateConstant, type Frame } from '../../evaluate/compile-scalar.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { SqlArray, Value } from '../../types/value.js';
import type { Expression, Scan } from '../logical.js';
import { columnsUsedBy } from '../traverse.js';
import { isOpen, keyConditionOf, type KeyCondition, type KeyOperator } from './key-condition.js';
import { cutOf, cutOrder, type Cut } from './key-order.js';
import { finderOf } from './partition-router.js';
import { leavesOf, type PartitionTree } from './partition-tree.js';

/** One partitioned table under one condition. */
interface Choice {
  readonly types: readonly SqlType[];
  readonly bounds: readonly Bound[];
  readonly condition: KeyCondition;
}

/** Passes if the partition at `place` is chosen. */
export interface PartitionTest {
  readonly choice: Choice;
  readonly place: number;
}

/** The values between two cuts of one part, and perhaps NULL. */
interface Interval {
  readonly from: Cut;
  readonly to: Cut;
  readonly orNull: boolean;
}
type Box = readonly Interval[];

const LEAST: Cut = { values: [], side: -1 };
const GREATEST: Cut = { values: [], side: 1 };
const ALL: Interval = { from: LEAST, to: GREATEST, orNull: true };
const MOST_BOXES = 4096;

/** The leaves that the constants in a condition do not rule out, with their numbers. */
export function chooseLeaves(
  scan: Scan,
  condition: Expression,
): { leaf: PartitionTree; number: number; tests: PartitionTest[] }[] {
  const chosen: ReturnType<typeof chooseLeaves> = [];
  const visit = (node: PartitionTree, first: number, tests: PartitionTest[]): void => {
    if (!node.keys) return void chosen.push({ leaf: node, number: first, tests });
    const choice = {
      types: node.keys.map((key) => key.type),
      bounds: node.children.map((child) => child.bound!),
      condition: keyConditionOf(condition, scan, node.keys),
    };
    const open = isOpen(choice.condition);
    choose(choice, undefined).forEach((stays, place) => {
      if (stays) visit(node.children[place], first, open ? [...tests, { choice, place }] : tests);
      first += leavesOf(node.children[place]).length;
    });
  };
  visit(scan.partitions!, 0, []);
  return chosen;
}

/** The leaves of one scan share their choices, so each is made once for as long as its values stay. */
const latest = new WeakMap<
  Choice,
  { readonly frame: WeakRef<Frame>; readonly inputs: unknown[]; readonly stays: boolean[] }
>();

export function passesTests(tests: readonly PartitionTest[], frame: Frame): boolean {
  return tests.every(({ choice, place }) => {
    const inputs = [...(frame.bindings?.values() ?? [])];
    let known = latest.get(choice);
    const isSame = known?.inputs.length === inputs.length && known.inputs.every((input, at) => input === inputs[at]);
    if (!known || !isSame || known.frame.deref() !== frame) {
      latest.set(choice, (known = { frame: new WeakRef(frame), inputs, stays: choose(choice, frame) }));
    }
    return known.stays[place];
  });
}

/** Undefined if it is not known yet. An error is left for the scan, which raises it if a row gets that far. */
function valueOf(node: Expression, frame: Frame | undefined): Value | undefined {
  if (node.kind === 'constant') return node.value;
  if (!frame || [...columnsUsedBy(node).keys()].some((id) => !frame.bindings?.has(id))) return undefined;
  try {
    return evaluateConstant(node, frame);
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
}

function intervalOf(operator: KeyOperator, value: Value): Interval {
  const cut = (side: Cut['side']): Cut => ({ values: [value], side });
  const from = operator === '>' ? cut(1) : operator.startsWith('<') ? LEAST : cut(-1);
  const to = operator === '<' ? cut(-1) : operator.startsWith('>') ? GREATEST : cut(1);
  return { from, to, orNull: false };
}

function boxesOf({ types, condition }: Choice, frame: Frame | undefined): Box[] {
  const orders = types.map((type) => cutOrder([type]));
  const whole: Box = types.map(() => ALL);
  const intersect = (a: Box, b: Box): Box[] => {
    const box = orders.map((order, part): Interval => {
      const [one, other] = [a[part], b[part]];
      const from = order(one.from, other.from) > 0 ? one.from : other.from;
      return { from, to: order(one.to, other.to) < 0 ? one.to : other.to, orNull: one.orNull && other.orNull };
    });
    return box.every(({ from, to, orNull }, part) => orNull || orders[part](from, to) < 0) ? [box] : [];
  };
  const visit = (node: KeyCondition): Box[] => {
    switch (node.kind) {
      case 'or':
        return node.args.flatMap(visit);
      case 'and':
        return node.args.map(visit).reduce(
          (kept, boxes) => {
            const isSmall = Math.min(kept.length, boxes.length) <= 1 || kept.length * boxes.length <= MOST_BOXES;
            return isSmall ? kept.flatMap((a) => boxes.flatMap((b) => intersect(a, b))) : kept;
          },
          [whole],
        );
      case 'null':
        return [whole.with(node.part, { from: GREATEST, to: LEAST, orNull: true })];
      case 'not null':
        return [whole.with(node.part, { ...ALL, orNull: false })];
      default: {
        const value = valueOf(node.value, frame);
        if (value === null) return [];
        const values = node.kind === 'element' ? (value as SqlArray | undefined)?.elements : [value as Value];
        if (value === undefined || values!.length > MOST_BOXES) return visit({ kind: 'not null', part: node.part });
        const operator = node.kind === 'element' ? '=' : node.operator;
        return values!.flatMap((own) => (own === null ? [] : [whole.with(node.part, intervalOf(operator, own))]));
      }
    }
  };
  return visit(condition);
}

/** For each bound, whether it may hold a row that passes. */
function choose(choice: Choice, frame: Frame | undefined): boolean[] {
  const { types, bounds } = choice;
  const stays = bounds.map(() => false);
  const find = finderOf(types, bounds);
  const order = cutOrder(types);
  const otherwise = bounds.findIndex((bound) => bound.kind === 'default');
  const keep = (place: number): void => void (place >= 0 && (stays[place] = true));
  for (const box of boxesOf(choice, frame)) {
    const point = pointOf(box, types);
    if (point.length === types.length) {
      keep(find(point));
      continue;
    }
    if (bounds[0]?.kind === 'hash') return stays.fill(true);
    if (point.includes(null)) {
      keep(otherwise);
      continue;
    }
    const next = box[point.length];
    const [from, to] = [next.from, next.to].map(({ values, side }): Cut => ({ values: [...point, ...values], side }));
    // Ranges are in order, so this is how far they cover the box without a gap.
    let covered = from;
    bounds.forEach((bound, place) => {
      if (bound.kind === 'list') {
        const holds = (value: Value): boolean =>
          value === null
            ? next.orNull
            : order(from, { values: [value], side: 1 }) < 0 && order({ values: [value], side: -1 }, to) < 0;
        stays[place] ||= bound.values.some(holds);
      } else if (bound.kind === 'range') {
        const [lower, upper] = [cutOf(bound.from), cutOf(bound.to)];
        if (order(from, upper) >= 0 || order(lower, to) >= 0) return;
        stays[place] = true;
        if (order(lower, covered) <= 0) covered = upper;
      }
    });
    if (order(covered, to) < 0 || box.some((interval) => interval.orNull)) keep(otherwise);
  }
  return stays;
}

/** The leading parts that can have only one value each. */
function pointOf(box: Box, types: readonly SqlType[]): Value[] {
  const point: Value[] = [];
  for (const [part, { from, to, orNull }] of box.entries()) {
    if (orNull && from === GREATEST) point.push(null);
    else if (orNull || from.values.length === 0 || to.values.length === 0) break;
    else if (definitionOf(types[part]).compare!(from.values[0], to.values[0]) === 0) point.push(from.values[0]);
    else break;
  }
  return point;
}
