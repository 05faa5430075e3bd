import type { Value } from '../../../types/value.js';
import type { CatalogReader } from '../catalog-reader.js';
import { nodeTree } from '../print/node-tree.js';
import { listOrNull, type RowSources, rowsFrom } from '../row-source.js';
import { name, namespace, oid } from './common-columns.js';

const ACTIONS = { 'no action': 'a', restrict: 'r', cascade: 'c', 'set null': 'n', 'set default': 'd' };

function numbers(columns: readonly { number: number }[] = []): Value {
  return listOrNull(columns.map(({ number }) => number));
}

export const CONSTRAINT_ROWS: RowSources = {
  pg_constraint: rowsFrom(({ inventory }: CatalogReader) => [...inventory.constraints.values()], {
    oid,
    conname: name,
    connamespace: ({ table }, reader) => namespace(table, reader),
    contype: ({ kind }) => kind,
    convalidated: ({ isValid }) => isValid,
    conrelid: ({ table }) => table.oid,
    condeferrable: ({ foreignKey }) => foreignKey?.key.deferrable ?? false,
    condeferred: ({ foreignKey }) => foreignKey?.key.initiallyDeferred ?? false,
    conindid: ({ index, foreignKey }) => index?.oid ?? foreignKey?.key.referenced.index ?? 0,
    conparentid: ({ parentOid = 0 }) => parentOid,
    confrelid: ({ foreignKey }) => foreignKey?.target.oid ?? 0,
    confupdtype: ({ foreignKey }) => (foreignKey ? ACTIONS[foreignKey.key.onUpdate] : ' '),
    confdeltype: ({ foreignKey }) => (foreignKey ? ACTIONS[foreignKey.key.onDelete] : ' '),
    confmatchtype: ({ foreignKey }) => foreignKey?.key.match[0] ?? ' ',
    conislocal: ({ isInherited }) => !isInherited,
    coninhcount: ({ isInherited }) => Number(isInherited),
    connoinherit: ({ kind, table, isInherited }) =>
      kind !== 'c' && !isInherited && !(kind === 'f' && table.partitionKey),
    conkey: ({ columns }) => numbers(columns),
    confkey: ({ foreignKey }) => numbers(foreignKey?.targetColumns),
    confdelsetcols: ({ foreignKey }) => numbers(foreignKey?.cleared),
    conbin: ({ oid, check }) => (check ? nodeTree('CHECK', oid) : null),
  }),
};
