import { compareCells, type Cell } from '../../../storage/cell.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import type { ForeignKeyDefinition } from '../../catalog/link-definitions.js';
import { sameColumns, type TableLinks } from '../../catalog/table-links.js';
import type { Row } from '../../execute/query.js';
import type { TableWriter, WrittenColumn } from '../write/table-writer.js';
import type { KeyEvents } from './key-events.js';

/** One end of a foreign key, in the watched table. */
interface End {
  readonly key: ForeignKeyDefinition;
  readonly columns: readonly WrittenColumn[];
}

/** Notes the changes to one stored table that its foreign keys, and those that refer to it, must know of. */
export class KeyWatch {
  static of(writer: TableWriter, links: TableLinks): KeyWatch | undefined {
    const { definition } = writer;
    const end = (key: ForeignKeyDefinition, table: TableDefinition, slots: readonly number[]): End => {
      return { key, columns: writer.select(sameColumns(table, slots, definition)) };
    };
    const outgoing = links.keysFrom(definition).map(({ key, table }) => end(key, table, key.slots));
    const incoming = links
      .keysTo(definition)
      .map(({ key }) => end(key, links.table(key.referenced.table)!, key.referenced.slots));
    return outgoing.length + incoming.length > 0 ? new KeyWatch(writer, outgoing, incoming) : undefined;
  }

  private constructor(
    private readonly writer: TableWriter,
    private readonly outgoing: readonly End[],
    private readonly incoming: readonly End[],
  ) {}

  get isReferenced(): boolean {
    return this.incoming.length > 0;
  }

  /** Before a bulk load, whose rows are not reported one by one. */
  loading(events: KeyEvents): void {
    for (const end of this.outgoing) this.checkFromHere(end, events);
  }

  /** Like the next ones, to be called before the write. */
  inserted(cells: readonly Cell[], events: KeyEvents): void {
    for (const end of this.outgoing) this.written(end, cells, events);
  }

  updated(before: readonly Cell[], after: readonly Cell[], events: KeyEvents): void {
    for (const end of this.incoming) {
      if (differ(end, before, end, after)) this.lost(end, before, this.writer.decode(after, end.columns), events);
    }
    for (const end of this.outgoing) if (differ(end, before, end, after)) this.written(end, after, events);
  }

  deleted(cells: readonly Cell[], events: KeyEvents): void {
    for (const end of this.incoming) this.lost(end, cells, undefined, events);
  }

  /** For a key that refers to both partitions through their parent, this is an update. */
  moved(before: readonly Cell[], to: KeyWatch | undefined, after: readonly Cell[], events: KeyEvents): void {
    for (const end of this.incoming) {
      const other = to?.incoming.find(({ key }) => key.oid === end.key.oid);
      if (other && !differ(end, before, other, after)) continue;
      this.lost(end, before, other && this.writer.decode(after, other.columns), events);
    }
  }

  private written(end: End, cells: readonly Cell[], events: KeyEvents): void {
    const key = this.writer.decode(cells, end.columns);
    if (!key.includes(null)) events.batch('written', end.key.oid, this.writer.definition.oid).keys.push(key);
    // No search by key finds such a row, and by the time of the check it may have been mended.
    else if (end.key.match === 'full' && key.some((value) => value !== null)) this.checkFromHere(end, events);
  }

  private checkFromHere({ key }: End, events: KeyEvents): void {
    events.batch('written', key.oid, this.writer.definition.oid).firstRowId ??= this.writer.table.nextRowId;
  }

  private lost(end: End, cells: readonly Cell[], newKey: Row | undefined, events: KeyEvents): void {
    const key = this.writer.decode(cells, end.columns);
    if (key.includes(null)) return;
    const batch = events.batch(newKey ? 'updated' : 'deleted', end.key.oid, this.writer.definition.oid);
    batch.keys.push(key);
    if (newKey) batch.newKeys.push(newKey);
  }
}

function differ(first: End, before: readonly Cell[], second: End, after: readonly Cell[]): boolean {
  return first.columns.some(({ slot, codec }, place) => {
    const [old, now] = [before[slot], after[second.columns[place].slot]];
    return old === null || now === null ? old !== now : compareCells(codec.physical, old, now) !== 0;
  });
}
