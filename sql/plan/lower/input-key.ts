import { definitionOf } from '../../types/registry.js';
import { conjunctsOf } from '../expressions.js';
import type { Column, Expression } from '../logical.js';
import type { InputKey } from '../physical.js';

/** An equality between a column of an `input` and a value from outside it. An outer row's is likeliest to be selective. */
export function inputKeyOf(columns: readonly Column[], condition: Expression): InputKey | undefined {
  const placeOf = (node: Expression): number =>
    node.kind === 'column' ? columns.findIndex(({ id }) => id === node.id) : -1;
  const keys = conjunctsOf(condition).flatMap((node) => {
    if (node.kind !== 'compare' || node.operator !== '=' || !definitionOf(node.left.type).key) return [];
    const [own, value] = placeOf(node.left) >= 0 ? [node.left, node.right] : [node.right, node.left];
    const isFixed = ['constant', 'parameter', 'column'].includes(value.kind) && placeOf(value) < 0;
    return isFixed && placeOf(own) >= 0 ? [{ place: placeOf(own), value }] : [];
  });
  return keys.find(({ value }) => value.kind === 'column') ?? keys.at(0);
}
