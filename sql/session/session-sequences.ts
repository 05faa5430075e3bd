import { DatabaseError } from '../../storage/database-error.js';
import type { Authority } from '../access/authority.js';
import type { Privilege } from '../catalog/access.js';
import type { CatalogView } from '../catalog/catalog-view.js';
import type { SequenceDefinition } from '../catalog/definitions.js';
import { isTemporarySchema } from '../catalog/schemas.js';
import type { SequencePosition } from '../catalog/sequence-positions.js';
import type { SequenceAccess } from '../functions/definition.js';
import { quoteIdentifier } from '../functions/text/quoting.js';
import { requireWritable } from '../statements/contexts.js';
import { columnNamed, findOwner, missingRelation, relationNamed } from '../statements/relations.js';
import type { StatementContext } from '../statements/statement.js';
import type { Int64 } from '../types/integer.js';

const TO_ADVANCE: readonly Privilege[] = ['USAGE', 'UPDATE'];
const TO_READ: readonly Privilege[] = ['USAGE', 'SELECT'];
const TO_SET: readonly Privilege[] = ['UPDATE'];

/** The sequences as one session uses them, with what `currval` and `lastval` remember. */
export class SessionSequences implements SequenceAccess {
  private readonly values = new Map<number, Int64>();
  private lastOid: number | undefined;
  /** The sequences that were found in `view`. */
  private readonly known = new Map<number, SequenceDefinition>();
  private view: CatalogView | undefined;
  /** The sequences on which `authority` has been allowed `nextval`. */
  private readonly mayAdvance = new Set<number>();
  private authority: Authority | undefined;

  constructor(private readonly context: StatementContext) {}

  next(oid: number): Int64 {
    const sequence = this.find(oid, TO_ADVANCE);
    const value = this.move(sequence, 'nextval()').next(sequence);
    this.values.set((this.lastOid = oid), value);
    return value;
  }

  set(oid: number, value: Int64, called: boolean): Int64 {
    const sequence = this.find(oid, TO_SET);
    this.move(sequence, 'setval()').set(sequence, value, called);
    if (called) this.values.set(oid, value);
    return value;
  }

  current(oid: number): Int64 {
    const { name } = this.find(oid, TO_READ);
    const value = this.values.get(oid);
    if (value !== undefined) return value;
    throw new DatabaseError('55000', `currval of sequence "${name}" is not yet defined in this session`);
  }

  last(): Int64 {
    const { catalog, transaction, databaseOid } = this.context;
    const oid = this.lastOid;
    if (oid !== undefined && catalog.view(transaction).object(databaseOid, oid)) return this.current(oid);
    throw new DatabaseError('55000', 'lastval is not yet defined in this session');
  }

  ownedBy(tableName: string, columnName: string): string | null {
    const { catalog, transaction, databaseOid } = this.context;
    const relation = relationNamed(tableName);
    const table = findOwner(relation, this.context);
    if (!table) throw missingRelation(relation);
    if (table.kind !== 'table') return null;
    const { number } = columnNamed(table, columnName);
    const owned = catalog
      .view(transaction)
      .objects(databaseOid, 'sequence')
      .find(({ ownedBy }) => ownedBy?.tableOid === table.oid && ownedBy.columnNumber === number);
    return owned ? `${quoteIdentifier(owned.schema)}.${quoteIdentifier(owned.name)}` : null;
  }

  discard(): void {
    this.values.clear();
    this.lastOid = undefined;
  }

  /** A statement that names the sequence has waited for this lock before it began. */
  private move(sequence: SequenceDefinition, command: string): SequencePosition {
    const { catalog, transaction } = this.context;
    if (!isTemporarySchema(sequence.schema)) requireWritable(this.context, command);
    if (!transaction.lock(sequence.oid, 'row exclusive', false)) {
      throw new DatabaseError('55P03', `could not obtain lock on relation "${sequence.name}"`);
    }
    transaction.reliesOnCounters = true;
    return catalog.sequences.open(sequence, transaction);
  }

  /** An identity column draws from its sequence for whoever may write its table. */
  private find(oid: number, privileges: readonly Privilege[]): SequenceDefinition {
    const { authority } = this.context;
    const sequence = this.definitionOf(oid, authority.view);
    if (authority.isSuperuser) return sequence;
    if (authority !== this.authority) this.mayAdvance.clear();
    this.authority = authority;
    if (privileges !== TO_ADVANCE) authority.require(privileges, sequence);
    else if (!this.mayAdvance.has(oid)) {
      const table =
        sequence.ownedBy?.identity && authority.view.object(authority.databaseOid, sequence.ownedBy.tableOid);
      if (!table || !(authority.may('INSERT', table) || authority.may('UPDATE', table)))
        authority.require(privileges, sequence);
      this.mayAdvance.add(oid);
    }
    return sequence;
  }

  private definitionOf(oid: number, view: CatalogView): SequenceDefinition {
    const { databaseOid } = this.context;
    if (view !== this.view) this.known.clear();
    this.view = view;
    const known = this.known.get(oid);
    if (known) return known;
    const found = view.object(databaseOid, oid);
    if (!found) throw new DatabaseError('XX000', `could not open relation with OID ${oid}`);
    if (found.kind !== 'sequence') throw new DatabaseError('42809', `"${found.name}" is not a sequence`);
    this.known.set(oid, found);
    return found;
  }
}
