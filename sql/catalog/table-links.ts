import type { CatalogView } from './catalog-view.js';
import type { ColumnDefinition, TableDefinition } from './definitions.js';
import type { ForeignKeyDefinition } from './link-definitions.js';

/** A foreign key with the table that declares it. */
export interface DeclaredKey {
  readonly table: TableDefinition;
  readonly key: ForeignKeyDefinition;
}

const known = new WeakMap<CatalogView, TableLinks>();

/** Partitions and foreign keys are stored with the table that points. This finds them from the other end too. */
export class TableLinks {
  static of(view: CatalogView): TableLinks {
    let links = known.get(view);
    if (!links) known.set(view, (links = new TableLinks(view.tables())));
    return links;
  }

  private readonly tables = new Map<number, TableDefinition>();
  private readonly partitions = new Map<number, TableDefinition[]>();
  private readonly keys = new Map<number, DeclaredKey>();
  private readonly incoming = new Map<number, DeclaredKey[]>();

  private constructor(tables: readonly TableDefinition[]) {
    for (const table of tables) {
      this.tables.set(table.oid, table);
      if (table.partitionOf) append(this.partitions, table.partitionOf.parent, table);
      for (const key of table.foreignKeys ?? []) {
        this.keys.set(key.oid, { table, key });
        append(this.incoming, key.referenced.table, { table, key });
      }
    }
  }

  table(oid: number): TableDefinition | undefined {
    return this.tables.get(oid);
  }

  foreignKey(oid: number): DeclaredKey | undefined {
    return this.keys.get(oid);
  }

  parentOf({ partitionOf }: TableDefinition): TableDefinition | undefined {
    return partitionOf && this.tables.get(partitionOf.parent);
  }

  partitionsOf({ oid }: TableDefinition): readonly TableDefinition[] {
    return this.partitions.get(oid) ?? [];
  }

  /** The table, its parent, and so on. */
  lineage(table: TableDefinition): TableDefinition[] {
    const parent = this.parentOf(table);
    return parent ? [table, ...this.lineage(parent)] : [table];
  }

  /** The table and all below it, parents first. */
  family(table: TableDefinition): TableDefinition[] {
    return [table, ...this.partitionsOf(table).flatMap((partition) => this.family(partition))];
  }

  /** The foreign keys that the table's rows must satisfy, oldest first. */
  keysFrom(table: TableDefinition): DeclaredKey[] {
    return byAge(this.lineage(table).flatMap((own) => (own.foreignKeys ?? []).map((key) => ({ table: own, key }))));
  }

  /** The foreign keys that may refer to the table's rows, oldest first. */
  keysTo(table: TableDefinition): DeclaredKey[] {
    return byAge(this.lineage(table).flatMap(({ oid }) => this.incoming.get(oid) ?? []));
  }
}

/** The columns of `to` that are these of `from`. A table and its partitions share names, but not slots or order. */
export function sameColumns(from: TableDefinition, slots: readonly number[], to: TableDefinition): ColumnDefinition[] {
  return slots.map((slot) => {
    const { name } = from.columns.find((column) => column.slot === slot)!;
    return to.columns.find((column) => column.name === name)!;
  });
}

function append<Item>(lists: Map<number, Item[]>, oid: number, item: Item): void {
  (lists.get(oid) ?? lists.set(oid, []).get(oid)!).push(item);
}

function byAge(keys: DeclaredKey[]): DeclaredKey[] {
  return keys.sort((a, b) => a.key.oid - b.key.oid);
}
