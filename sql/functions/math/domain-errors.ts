/** The arguments that neither `double precision` nor `numeric` functions accept. Only signs matter here. */
import { DatabaseError } from '../../../storage/database-error.js';

export function checkSquareRoot(value: number): void {
  if (value < 0) throw new DatabaseError('2201F', 'cannot take square root of a negative number');
}

export function checkLogarithm(value: number): void {
  if (value <= 0)
    throw new DatabaseError('2201E', `cannot take logarithm of ${value === 0 ? 'zero' : 'a negative number'}`);
}

export function checkPower(base: number, exponent: number, wholeExponent: boolean): void {
  if (base === 0 && exponent < 0) throw new DatabaseError('2201F', 'zero raised to a negative power is undefined');
  if (base < 0 && !wholeExponent && !Number.isNaN(exponent)) {
    throw new DatabaseError('2201F', 'a negative number raised to a non-integer power yields a complex result');
  }
}

export function checkBuckets(value: number, low: number, high: number, count: number, boundsEqual: boolean): void {
  const refuse = (message: string): never => {
    throw new DatabaseError('2201G', message);
  };
  if (count <= 0) refuse('count must be greater than zero');
  if ([value, low, high].some(Number.isNaN)) refuse('operand, lower bound, and upper bound cannot be NaN');
  if (!Number.isFinite(low) || !Number.isFinite(high)) refuse('lower and upper bounds must be finite');
  if (boundsEqual) refuse('lower bound cannot equal upper bound');
}
