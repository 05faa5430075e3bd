import { addressParts, networkOf } from '../types/inet.js';
import { invalidParameter } from '../types/errors.js';
import { BOOLEAN, CIDR, INET, INTEGER, TEXT } from '../types/sql-type.js';
import { immutable } from './define.js';
import type { ScalarFunction } from './definition.js';

function host(value: string): string {
  return value.split('/')[0];
}

function maskLength(value: string): number {
  return addressParts(value).bits;
}

/** Whether one of the two networks holds the other. */
function overlap(a: string, b: string): boolean {
  if (a.includes(':') !== b.includes(':')) return false;
  const bits = Math.min(maskLength(a), maskLength(b));
  return networkOf(`${host(a)}/${bits}`) === networkOf(`${host(b)}/${bits}`);
}

function withMaskLength(value: string, bits: number): string {
  const most = maskLength(host(value));
  if (bits < -1 || bits > most) throw invalidParameter(`invalid mask length: ${bits}`);
  return bits === -1 || bits === most ? host(value) : `${host(value)}/${bits}`;
}

/** By how much longer the first mask is than the second. */
const CONTAINMENTS: Readonly<Record<string, (longer: number) => boolean>> = {
  '<<': (longer) => longer > 0,
  '<<=': (longer) => longer >= 0,
  '>>': (longer) => longer < 0,
  '>>=': (longer) => longer <= 0,
  '&&': () => true,
};

export const NETWORK_FUNCTIONS: readonly ScalarFunction[] = [
  immutable('host', [INET], TEXT, host),
  immutable('masklen', [INET], INTEGER, maskLength),
  immutable('family', [INET], INTEGER, (value: string) => (value.includes(':') ? 6 : 4)),
  immutable('network', [INET], CIDR, networkOf),
  immutable('set_masklen', [INET, INTEGER], INET, withMaskLength),
  immutable('set_masklen', [CIDR, INTEGER], CIDR, (value: string, bits: number) =>
    networkOf(withMaskLength(value, bits)),
  ),
  ...Object.entries(CONTAINMENTS).map(([symbol, fits]) =>
    immutable(
      symbol,
      [INET, INET],
      BOOLEAN,
      (a: string, b: string) => fits(maskLength(a) - maskLength(b)) && overlap(a, b),
    ),
  ),
];
