/**
 * The `reg*` types. A value is just an oid, so it compares, sorts and joins as one. Only its text form needs the
 * catalog, which `Environment.objects` gives on the coordinator; the planner keeps stages that hold such values there.
 */
import { unsupported } from '../../storage/database-error.js';
import { defineType, type TypeDefinition } from './definition.js';
import { exactly } from './errors.js';
import { INTEGER_FORM, type Int64, parseOid, sendInt32 } from './integer.js';
import type { SqlType } from './sql-type.js';
import type { Environment, ObjectNames } from './value.js';

const OIDS = {
  regproc: [24, 1008],
  regprocedure: [2202, 2207],
  regoper: [2203, 2208],
  regoperator: [2204, 2209],
  regclass: [2205, 2210],
  regtype: [2206, 2211],
  regconfig: [3734, 3735],
  regdictionary: [3769, 3770],
  regnamespace: [4089, 4090],
  regrole: [4096, 4097],
  regcollation: [4191, 4192],
} as const;

export type ReferenceKind = keyof typeof OIDS;

function namesIn({ objects }: Environment, kind: ReferenceKind): ObjectNames {
  if (objects) return objects;
  throw unsupported(`the text form of type ${kind} in this part of a statement`);
}

export const REFERENCE_TYPES: readonly TypeDefinition[] = (Object.keys(OIDS) as ReferenceKind[]).map((kind) => {
  const none = kind.startsWith('regoper') ? '0' : '-';
  return defineType<Int64>({
    ...INTEGER_FORM,
    oid: OIDS[kind][0],
    arrayOid: OIDS[kind][1],
    name: kind,
    category: 'N',
    preferred: false,
    length: 4,
    parse(text, environment) {
      if (text === none) return 0;
      return /^\d+$/.test(text) ? parseOid(text) : namesIn(environment, kind).oidOf(kind, text);
    },
    format: (oid, environment) =>
      oid === 0 ? none : (namesIn(environment, kind).nameOf(kind, oid as number) ?? `${oid}`),
    receive: (bytes) => exactly(4, bytes).readUInt32BE(),
    send: (oid) => sendInt32(oid as number),
  });
});

const WITH_ARRAYS = new Set<number>(Object.values(OIDS).flat());

/** Whether values of the type, or parts of them, are written as the names of objects. */
export function namesObjects({ oid, fields }: SqlType): boolean {
  return WITH_ARRAYS.has(oid) || (fields?.some((field) => namesObjects(field.type)) ?? false);
}
