const NUMBER_TYPES = ['int2', 'int4', 'int8', 'float4', 'float8', 'numeric'];
const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];
const short = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

export function isNumberType(type: string): boolean {
  return NUMBER_TYPES.includes(type);
}

export function cellText(value: unknown): string {
  if (value === null) return 'NULL';
  if (value instanceof Uint8Array)
    return `\\x${Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join('')}`;
  if (typeof value !== 'object') return String(value);
  return Array.isArray(value) ? `[${value.map(cellText).join(', ')}]` : JSON.stringify(value);
}

export function count(value: number | bigint): string {
  return value.toLocaleString('en');
}

export function compact(value: number | bigint): string {
  return short.format(value);
}

export function bytes(value: number | bigint): string {
  const unit = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, Number(value))) / 10));
  const amount = Number(value) / 1024 ** unit;
  return `${amount.toFixed(unit > 0 && amount < 10 ? 1 : 0)} ${BYTE_UNITS[unit]}`;
}

export function tableLabel(schema: string, name: string): string {
  return schema === 'public' ? name : `${schema}.${name}`;
}
