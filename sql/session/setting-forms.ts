import { DatabaseError, type ErrorFields } from '../../storage/database-error.js';
import { encodingName } from '../types/encodings.js';
import { canonicalDateStyle } from '../types/styles.js';
import { canonicalTimeZone } from '../types/time-zone.js';

/** Checks the text given for a setting, and returns the form that SHOW prints. */
export type SettingForm = (text: string, name: string, current: string) => string;

export const LARGEST_INTEGER = 0x7fffffff;
const TIME_UNITS = new Map([
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
  ['ms', 1],
  ['us', 0.001],
]);
const MEMORY_UNITS = new Map([
  ['TB', 1024 ** 3],
  ['GB', 1024 ** 2],
  ['MB', 1024],
  ['kB', 1],
  ['B', 1 / 1024],
]);
const NO_UNITS = new Map<string, number>();

function invalidValue(name: string, text: string, fields?: ErrorFields): DatabaseError {
  return new DatabaseError('22023', `invalid value for parameter "${name}": "${text}"`, fields);
}

export const anyText: SettingForm = (text) => text;

export const onOrOff: SettingForm = (text, name) => {
  const value = booleanWord(text);
  if (value === undefined) throw new DatabaseError('22023', `parameter "${name}" requires a Boolean value`);
  return value;
};

function booleanWord(text: string): 'on' | 'off' | undefined {
  if (/^(t|tr|tru|true|y|ye|yes|on|1)$/i.test(text)) return 'on';
  return /^(f|fa|fal|fals|false|n|no|of|off|0)$/i.test(text) ? 'off' : undefined;
}

export function oneOf(...values: string[]): SettingForm {
  return (text, name) => {
    const value = (values.includes('on') ? booleanWord(text) : undefined) ?? text.toLowerCase();
    if (values.includes(value)) return value;
    throw invalidValue(name.toLowerCase(), text, { hint: `Available values: ${values.join(', ')}.` });
  };
}

/** Refuses the valid values that the server would not act on. */
export function only(form: SettingForm, ...honoured: string[]): SettingForm {
  return (text, name, current) => {
    const value = form(text, name, current);
    if (honoured.includes(value)) return value;
    const hint = `Supported values: ${honoured.map((choice) => `"${choice}"`).join(', ')}.`;
    throw new DatabaseError('0A000', `value "${text}" for parameter "${name}" is not supported`, { hint });
  };
}

export function integer(least: number, most: number): SettingForm {
  return quantity(NO_UNITS, least, most);
}

export const cost: SettingForm = (text, name) => {
  const value = /^[\d.e+-]+$/i.test(text.trim()) ? Number(text) : NaN;
  if (!(value >= 0 && value < Infinity)) throw invalidValue(name, text);
  return String(value);
};

export const duration = quantity(TIME_UNITS, 0, LARGEST_INTEGER);
export const durationOrNever = quantity(TIME_UNITS, -1, LARGEST_INTEGER);
export const memorySize = quantity(MEMORY_UNITS, 64, LARGEST_INTEGER);

/** Of a value that `duration` returned. */
export function milliseconds(text: string): number {
  return amountOf(text, TIME_UNITS);
}

/** A value as `pg_settings` shows it: an amount is a bare number of its unit. */
export function describeSetting(
  form: SettingForm | undefined,
  text: string,
): { setting: string; unit: string | null; type: string } {
  if (form === duration || form === durationOrNever)
    return { setting: `${milliseconds(text)}`, unit: 'ms', type: 'integer' };
  if (form === memorySize) return { setting: `${amountOf(text, MEMORY_UNITS)}`, unit: 'kB', type: 'integer' };
  const type =
    form === anyText ? 'string' : /^(on|off)$/.test(text) ? 'bool' : /^-?\d+$/.test(text) ? 'integer' : 'string';
  return { setting: text, unit: null, type };
}

function quantity(units: ReadonlyMap<string, number>, least: number, most: number): SettingForm {
  const base = [...units].find(([, size]) => size === 1)?.[0];
  return (text, name) => {
    const amount = amountOf(text, units);
    if (!(Math.abs(amount) <= LARGEST_INTEGER)) throw invalidValue(name, text);
    if (amount < least || amount > most) {
      const given = base ? `${amount} ${base}` : amount;
      const message = `${given} is outside the valid range for parameter "${name}" (${least} .. ${most})`;
      throw new DatabaseError('22023', message);
    }
    const unit = amount > 0 ? [...units].find(([, size]) => amount % size === 0) : undefined;
    return unit ? `${amount / unit[1]}${unit[0]}` : String(amount);
  };
}

/** In the unit whose size is 1; NaN if the text is no such amount. */
function amountOf(text: string, units: ReadonlyMap<string, number>): number {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([A-Za-z]*)$/.exec(text.trim());
  if (!match) return NaN;
  return Math.round(Number(match[1]) * (match[2] === '' ? 1 : (units.get(match[2]) ?? NaN)));
}

export const identifierList: SettingForm = (text, name) => {
  if (splitIdentifiers(text) === undefined) throw invalidValue(name, text, { detail: 'List syntax is invalid.' });
  return text;
};

/** The names in a list such as `"$user", public`; undefined if it is none. */
export function splitIdentifiers(text: string): string[] | undefined {
  const names: string[] = [];
  if (text.trim() === '') return names;
  const item = /\s*(?:"((?:[^"]|"")*)"|([^\s,"][^\s,]*))\s*(,|$)/y;
  for (let match; (match = item.exec(text));) {
    names.push(match[1]?.replaceAll('""', '"') ?? match[2].replace(/[A-Z]+/g, (upper) => upper.toLowerCase()));
    if (match[3] === '') return names;
  }
  return undefined;
}

export const encoding: SettingForm = (text, name) => {
  const usual = encodingName(text);
  if (usual === undefined) throw invalidValue(name, text);
  return usual;
};

export const dateStyle: SettingForm = (text, name, current) => {
  const style = canonicalDateStyle(text, current);
  if (style === undefined) throw invalidValue(name, text);
  return style;
};

export const timeZone: SettingForm = (text, name) => {
  const zone = canonicalTimeZone(text);
  if (zone === undefined) throw invalidValue(name, text);
  return zone;
};
