import type { CopyStmt } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { encodingName } from '../../types/encodings.js';
import { Options } from '../options.js';

export const NEWLINE = 10;
export const RETURN = 13;
export const BACKSLASH = 92;
export const PERIOD = 46;
export const BINARY_SIGNATURE = Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1');

/** The options of one COPY, as plain data. Characters are bytes, and each `force` list has a flag for each field. */
export interface CopyFormat {
  readonly kind: 'text' | 'csv' | 'binary';
  /** The names of the copied columns, in the order of a row's fields. */
  readonly fields: readonly string[];
  readonly delimiter: number;
  readonly quote: number;
  readonly escape: number;
  readonly nullText: string;
  readonly header: boolean | 'match';
  /** From the ENCODING option. */
  readonly encoding?: string;
  readonly forceQuote: readonly boolean[];
  readonly forceNotNull: readonly boolean[];
  readonly forceNull: readonly boolean[];
}

const OPTIONS = [
  ...['format', 'freeze', 'delimiter', 'null', 'header', 'quote', 'escape', 'encoding'],
  ...['force_quote', 'force_not_null', 'force_null'],
];

function refuse(message: string, code = '0A000'): never {
  throw new DatabaseError(code, message);
}

/** `requireColumn` throws for a name that the source does not have. */
export function readFormat(
  node: CopyStmt,
  fields: readonly string[],
  requireColumn: (name: string) => void,
): CopyFormat {
  const options = new Options(node.options);
  const unknown = options.firstUnknown(OPTIONS);
  if (unknown) refuse(`option "${unknown}" not recognized`, '42601');
  if (options.repeated) refuse('conflicting or redundant options', '42601');
  const kind = options.text('format') ?? 'text';
  if (kind !== 'text' && kind !== 'csv' && kind !== 'binary') refuse(`COPY format "${kind}" not recognized`, '22023');
  // Loaded rows need no later freezing, so FREEZE asks for nothing.
  options.boolean('freeze');
  const named = options.text('encoding');
  const encoding = named === undefined ? undefined : encodingName(named);
  if (named !== undefined && !encoding) refuse('argument to option "encoding" must be a valid encoding name', '22023');
  const header = readHeader(options, node.is_from ?? false);
  if (kind === 'binary' && header) refuse('cannot specify HEADER in BINARY mode');

  const flags = (name: string, forInput: boolean): boolean[] => {
    const named = options.columns(name);
    if (named === undefined) return fields.map(() => false);
    const words = name.replaceAll('_', ' ');
    if (kind !== 'csv') refuse(`COPY ${words} available only in CSV mode`);
    if (forInput !== (node.is_from ?? false))
      refuse(`COPY ${words} only available using COPY ${forInput ? 'FROM' : 'TO'}`);
    for (const column of named === 'all' ? [] : named) {
      requireColumn(column);
      if (!fields.includes(column)) refuse(`${name.toUpperCase()} column "${column}" not referenced by COPY`, '42P10');
    }
    return fields.map((field) => named === 'all' || named.includes(field));
  };
  return {
    kind,
    fields,
    header,
    encoding,
    ...readCharacters(options, kind),
    forceQuote: flags('force_quote', false),
    forceNotNull: flags('force_not_null', true),
    forceNull: flags('force_null', true),
  };
}

function readHeader(options: Options, isInput: boolean): CopyFormat['header'] {
  const text = options.text('header', 'true')?.toLowerCase() ?? 'false';
  if (text === 'match') return isInput ? text : refuse('cannot use "match" with HEADER in COPY TO');
  if (!/^(true|on|1|false|off|0)$/.test(text)) refuse('header requires a Boolean value or "match"', '42601');
  return options.boolean('header') ?? false;
}

function readCharacters(
  options: Options,
  kind: CopyFormat['kind'],
): Pick<CopyFormat, 'delimiter' | 'quote' | 'escape' | 'nullText'> {
  const csv = kind === 'csv';
  for (const name of kind === 'binary' ? ['delimiter', 'null'] : []) {
    if (options.has(name)) refuse(`cannot specify ${name.toUpperCase()} in BINARY mode`, '42601');
  }
  const character = (name: string, usual: string): string => {
    const text = options.text(name) ?? usual;
    if (name !== 'delimiter' && !csv && options.has(name)) refuse(`COPY ${name} available only in CSV mode`);
    if (Buffer.byteLength(text) !== 1) refuse(`COPY ${name} must be a single one-byte character`);
    return text;
  };
  const delimiter = character('delimiter', csv ? ',' : '\t');
  const nullText = options.text('null') ?? (csv ? '' : '\\N');
  if (/[\r\n]/.test(delimiter)) refuse('COPY delimiter cannot be newline or carriage return', '22023');
  if (/[\r\n]/.test(nullText)) refuse('COPY null representation cannot use newline or carriage return', '22023');
  if (!csv && /[\\.a-z0-9]/.test(delimiter)) refuse(`COPY delimiter cannot be "${delimiter}"`, '22023');
  const quote = character('quote', '"');
  if (csv && delimiter === quote) refuse('COPY delimiter and quote must be different', '22023');
  const escape = character('escape', quote);
  if (nullText.includes(delimiter)) refuse('COPY delimiter must not appear in the NULL specification');
  if (csv && nullText.includes(quote)) refuse('CSV quote character must not appear in the NULL specification');
  return { delimiter: delimiter.charCodeAt(0), quote: quote.charCodeAt(0), escape: escape.charCodeAt(0), nullText };
}

export function malformed(message: string, hint?: string): DatabaseError {
  return new DatabaseError('22P04', message, hint === undefined ? {} : { hint });
}
