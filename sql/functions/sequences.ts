import type { Int64 } from '../types/integer.js';
import { BIGINT, BOOLEAN, REGCLASS, TEXT } from '../types/sql-type.js';
import { withDefaults } from './define.js';
import type { ScalarFunction } from './definition.js';
import { changing, reading } from './session.js';

export const SEQUENCE_FUNCTIONS: readonly ScalarFunction[] = [
  changing('nextval', [REGCLASS], BIGINT, ({ sequences }, oid: number) => sequences.next(oid)),
  changing('currval', [REGCLASS], BIGINT, ({ sequences }, oid: number) => sequences.current(oid)),
  changing('lastval', [], BIGINT, ({ sequences }) => sequences.last()),
  ...withDefaults(
    changing(
      'setval',
      [REGCLASS, BIGINT, BOOLEAN],
      BIGINT,
      ({ sequences }, oid: number, value: Int64, called: boolean) => sequences.set(oid, value, called),
    ),
    true,
  ),
  reading('pg_get_serial_sequence', [TEXT, TEXT], TEXT, ({ sequences }, table: string, column: string) =>
    sequences.ownedBy(table, column),
  ),
];
