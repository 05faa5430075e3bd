import type { ColumnDef, Constraint, CreateStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import type { ColumnDeclaration } from '../ddl/column-declaration.js';
import type { TableEditor } from '../ddl/table-editor.js';
import { columnNamed, lockTable, requireDistinctColumns } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { recordDefault } from '../stored-expressions.js';
import { joinParent } from './attach.js';
import { moved } from './inherit.js';

/** CREATE TABLE … PARTITION OF. */
export class NewPartition {
  static async lock(node: CreateStmt, context: StatementContext): Promise<NewPartition> {
    const [written] = node.inhRelations!;
    const parent = await lockTable('RangeVar' in written ? written.RangeVar : {}, 'access exclusive', context);
    if (!parent.partitionKey) throw new DatabaseError('42P17', `"${parent.name}" is not partitioned`);
    return new NewPartition(parent, node, context);
  }

  private constructor(
    private readonly parent: TableDefinition,
    private readonly node: CreateStmt,
    private readonly context: StatementContext,
  ) {}

  /** The parent's columns, with what the statement adds to them. An identity stays with the parent. */
  columns(text: string): { columns: ColumnDeclaration[]; constraints: Constraint[] } {
    const columns = this.parent.columns.map(({ name, type, notNull, identity, default: stored }): ColumnDeclaration => {
      return { name, type, notNull, default: identity ? undefined : stored };
    });
    const written = (this.node.tableElts ?? []).flatMap((element): ColumnDef[] =>
      'ColumnDef' in element ? [element.ColumnDef] : [],
    );
    requireDistinctColumns(written.map(({ colname = '' }) => colname));
    const constraints: Constraint[] = [];
    for (const { colname: name = '', constraints: clauses = [] } of written) {
      const place = columns.findIndex((column) => column.name === name);
      if (place < 0) throw new DatabaseError('42703', `column "${name}" does not exist`);
      for (const clause of clauses.flatMap((item) => ('Constraint' in item ? [item.Constraint] : []))) {
        const column = columns[place];
        if (clause.contype === 'CONSTR_NOTNULL') columns[place] = { ...column, notNull: true };
        else if (clause.contype === 'CONSTR_DEFAULT')
          columns[place] = { ...column, default: recordDefault(clause.raw_expr!, column, this.context, text) };
        else if (clause.contype === 'CONSTR_IDENTITY' || clause.contype === 'CONSTR_GENERATED')
          throw unsupported('GENERATED on a column of a partition');
        else if (clause.contype !== 'CONSTR_NULL') constraints.push({ ...clause, keys: [{ String: { sval: name } }] });
      }
    }
    return { columns, constraints };
  }

  /** Once the new table has its columns and its own partition key. */
  async complete(editor: TableEditor): Promise<void> {
    const { parent } = this;
    for (const { name, generated, pageLoadable } of parent.columns) {
      if (!generated && pageLoadable === undefined) continue;
      const changes = { generated: generated && moved(generated, parent, editor.definition), pageLoadable };
      editor.changeColumn(columnNamed(editor.definition, name), changes);
    }
    await joinParent(editor, parent, this.node.partbound!, 'create');
  }
}
