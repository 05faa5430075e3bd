/** The comments on the objects of a database. */
import { attributesOf } from './attributes.js';
import { groupBy } from './group-by.js';
import type { Inventory } from './inventory.js';

interface Description {
  readonly oid: number;
  /** The table that lists the object. */
  readonly catalog: string;
  /** The number of a column, or zero. */
  readonly part: number;
  readonly text: string;
}

export function descriptions(inventory: Inventory): readonly Description[] {
  return inventory.once('descriptions', () => {
    const all: Description[] = [];
    const add = (catalog: string, objects: Iterable<{ oid: number; comment?: string; number?: number }>): void => {
      for (const { oid, comment: text, number: part = 0 } of objects) if (text) all.push({ oid, catalog, part, text });
    };
    add('pg_class', inventory.relations);
    for (const relation of inventory.relationsOfKind('rvmp')) {
      const commented = attributesOf(relation).filter(({ comment }) => comment);
      add(
        'pg_class',
        commented.map((attribute) => ({ ...attribute, oid: relation.oid })),
      );
    }
    add('pg_namespace', inventory.schemas);
    add('pg_type', inventory.enums);
    add('pg_constraint', inventory.constraints.values());
    add('pg_extension', inventory.view.objects(inventory.databaseOid, 'extension'));
    return all;
  });
}

export function descriptionOf(
  inventory: Inventory,
  oid: number,
  catalog: string | undefined,
  part: number,
): string | undefined {
  const byOid = inventory.once('description oids', () => groupBy(descriptions(inventory), ({ oid }) => oid));
  return byOid.get(oid)?.find((found) => found.part === part && (catalog ?? found.catalog) === found.catalog)?.text;
}
