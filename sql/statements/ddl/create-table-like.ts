import type { Node, TableLikeClause } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { SequenceDefinition, StoredExpression, TableDefinition, UserRelation } from '../../catalog/definitions.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { lockRelation, missingRelation } from '../relations.js';
import type { StatementContext } from '../statement.js';
import type { ColumnDeclaration } from './column-declaration.js';
import { requireNewConstraint } from './constraints.js';
import { addIndex } from './indices.js';
import { identitySequence } from './sequences.js';
import type { TableEditor } from './table-editor.js';

/** The bits of the parser's `options`. */
const INCLUDING = { comments: 1, constraints: 4, defaults: 8, generated: 16, identity: 32, indexes: 64 };

/** `LIKE source` in CREATE TABLE. */
export class TableLike {
  static async lock({ relation = {}, options = 0 }: TableLikeClause, context: StatementContext): Promise<TableLike> {
    const source = await lockRelation(relation, 'access share', context, ['SELECT']);
    if (!source) throw missingRelation(relation);
    if (source.kind === 'sequence' || source.name !== relation.relname) {
      throw new DatabaseError('42809', `relation "${relation.relname}" is invalid in LIKE clause`);
    }
    return new TableLike(source, options, context);
  }

  private constructor(
    private readonly source: Exclude<UserRelation, SequenceDefinition>,
    private readonly options: number,
    private readonly context: StatementContext,
  ) {}

  columns(): ColumnDeclaration[] {
    const { source } = this;
    if (source.kind === 'view')
      return source.columns.map(({ name, type, comment }) => ({
        name,
        type,
        notNull: false,
        comment: this.kept('comments', comment),
      }));
    return source.columns.map((column) => {
      const { name, type, notNull } = column;
      const identity = this.kept('identity', column.identity);
      return {
        name,
        type,
        notNull,
        identity,
        comment: this.kept('comments', column.comment),
        default: column.identity ? undefined : this.kept('defaults', column.default),
        sequence: identity && optionsOf(identitySequence(source, column, this.context)!),
      };
    });
  }

  /** Once the new table has all of its columns. */
  async complete(editor: TableEditor): Promise<void> {
    const { source } = this;
    if (source.kind === 'view') return;
    const own = (slot: number): TableDefinition['columns'][number] =>
      editor.definition.columns.find(({ name }) => name === columnsAt(source, [slot])[0].name)!;
    const moved = (stored: StoredExpression): StoredExpression => ({
      ...stored,
      columns: stored.columns.map(({ name, slot }) => ({ name, slot: own(slot).slot })),
    });
    for (const { slot, generated } of this.kept('generated', source.columns) ?? []) {
      if (generated) editor.changeColumn(own(slot), { generated: moved(generated) });
    }
    for (const { name, expression, comment } of this.kept('constraints', source.checks) ?? []) {
      requireNewConstraint(editor, name);
      const check = { name, expression: moved(expression), comment: this.kept('comments', comment) };
      editor.change({ checks: [...editor.definition.checks, check] });
    }
    for (const index of this.kept('indexes', source.indices) ?? []) {
      const { keys, predicate, included, unique, nullsNotDistinct, constraint, pageRows, method, comment } = index;
      await addIndex(editor, {
        keys: keys.map((key) =>
          key.expression ? { ...key, expression: moved(key.expression) } : { ...key, column: own(key.column!).slot },
        ),
        predicate: predicate && moved(predicate),
        included: included?.map((slot) => own(slot).slot),
        comment: this.kept('comments', comment),
        unique,
        nullsNotDistinct,
        constraint,
        pageRows,
        method,
      });
    }
  }

  private kept<Part>(option: keyof typeof INCLUDING, part: Part): Part | undefined {
    return this.options & INCLUDING[option] ? part : undefined;
  }
}

function optionsOf({ start, increment, minimum, maximum, cache, cycle }: SequenceDefinition): Node[] {
  const options = { start, increment, minvalue: minimum, maxvalue: maximum, cache, cycle: String(cycle) };
  return Object.entries(options).map(([defname, sval]) => ({ DefElem: { defname, arg: { String: { sval } } } }));
}
