/** Definitions as SQL, with today's names, qualified where the session's search path would not find them. */
import { parseExpression } from '../../../bind/parse.js';
import { namesOf } from '../../../bind/parse-tree.js';
import { quoteIdentifier } from '../../../functions/text/quoting.js';
import type { Expression } from '../../../plan/logical.js';
import { bindDefault, bindStored } from '../../../statements/stored-expressions.js';
import { viewText } from '../../../statements/view-text.js';
import { definitionOf, elementOf, withoutModifier } from '../../../types/registry.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { ColumnDefinition, IndexKey, StoredExpression, StoredSql, TableDefinition } from '../../definitions.js';
import { boundText, decodeBound } from '../../partition-bounds.js';
import { columnsAt } from '../../stored-indices.js';
import { TableLinks } from '../../table-links.js';
import { indexColumns } from '../attributes.js';
import type { CatalogReader } from '../catalog-reader.js';
import type { CatalogConstraint } from '../inventory.js';
import { methodOf } from '../operator-classes.js';
import { boundTest } from './bound-test.js';
import { ExpressionPrinter, Unprintable } from './expression-printer.js';
import { readNodeTree } from './node-tree.js';

function nameList(columns: readonly { name: string }[]): string {
  return `(${columns.map(({ name }) => quoteIdentifier(name)).join(', ')})`;
}

function keyOptions({ operatorClass, descending = false, nullsFirst = false }: IndexKey): string {
  const nulls = nullsFirst === descending ? '' : nullsFirst ? ' NULLS FIRST' : ' NULLS LAST';
  return `${operatorClass ? ` ${operatorClass}` : ''}${descending ? ' DESC' : ''}${nulls}`;
}

/** The cast to the type of its column is not part of an expression, unless the user wrote it. */
function withoutAssignment(node: Expression, { text }: StoredSql, type: SqlType): Expression {
  if (node.kind !== 'cast') return node;
  const syntax = parseExpression(text);
  const written = 'TypeCast' in syntax ? namesOf(syntax.TypeCast.typeName!.names).at(-1) : undefined;
  const isWritten = written === definitionOf(elementOf(type) ?? type).name || 'SQLValueFunction' in syntax;
  return isWritten && (written || node.operand.type.oid === type.oid) ? node : node.operand;
}

/** Each method that takes an oid gives undefined if there is no such object. */
export class DefinitionPrinter {
  private defaults = { state: [] as object[], texts: new Map<string, string>() };

  constructor(private readonly reader: CatalogReader) {}

  nodeTree(tree: string, pretty: boolean): string | undefined {
    const { inventory } = this.reader;
    const { kind, oid } = readNodeTree(tree);
    const { table, index } = inventory.relation(oid) ?? {};
    switch (kind) {
      case 'DEFAULT': {
        const found = inventory.defaults.get(oid);
        return found && this.columnDefault(found.table, found.column, pretty);
      }
      case 'CHECK': {
        const found = inventory.constraints.get(oid);
        return found?.check && this.expression(found.table, found.check.expression, pretty);
      }
      case 'KEYS':
        return index?.keys
          .flatMap(({ expression }) => (expression ? this.expression(table!, expression, pretty) : []))
          .join(', ');
      case 'PREDICATE':
        return index?.predicate && this.expression(table!, index.predicate, pretty);
      case 'BOUND': {
        const key = table && TableLinks.of(inventory.view).parentOf(table)?.partitionKey;
        return key && boundText(decodeBound(table.partitionOf!.bound, key), key, this.reader.context.environment);
      }
      case 'PARTITION_KEYS':
        return this.partitionKeys(oid)
          ?.filter((key) => key.expression)
          .map((key) => this.key(table!, key, pretty))
          .join(', ');
      case 'QUERY':
        return this.view(oid);
    }
  }

  /** Tools list the defaults of all columns again and again, so they are kept while what shapes them stays the same. */
  columnDefault(table: TableDefinition, column: ColumnDefinition, pretty: boolean): string {
    const { view, context } = this.reader;
    const state = [view, context.settings.state, context.searchPath];
    if (state.some((part, place) => part !== this.defaults.state[place])) this.defaults = { state, texts: new Map() };
    const key = `${table.oid} ${column.number} ${pretty}`;
    const { texts } = this.defaults;
    return texts.get(key) ?? texts.set(key, this.printDefault(table, column, pretty)).get(key)!;
  }

  private printDefault(table: TableDefinition, column: ColumnDefinition, pretty: boolean): string {
    const { generated, type } = column;
    if (generated) return this.expression(table, generated, pretty, type);
    const bound = bindDefault({ ...column, type: withoutModifier(type) }, this.reader.context);
    return this.printed(withoutAssignment(bound, column.default!, type), column.default!, pretty, []);
  }

  /** The whole statement for column 0, and otherwise one of its columns. */
  index(oid: number, column: number, pretty: boolean): string | undefined {
    const { table, index, kind } = this.reader.inventory.relation(oid) ?? {};
    if (!table || !index) return undefined;
    if (column !== 0) {
      const key = indexColumns(table, index)[column - 1] as IndexKey | undefined;
      return key ? this.key(table, key, pretty) : '';
    }
    const keys = index.keys.map((key) => this.key(table, key, pretty) + keyOptions(key));
    return [
      `CREATE ${index.unique ? 'UNIQUE ' : ''}INDEX ${quoteIdentifier(index.name)} ON${kind === 'I' ? ' ONLY' : ''}`,
      pretty ? this.reader.relationName(table) : this.reader.qualifiedName(table),
      `USING ${methodOf(index)} (${keys.join(', ')})`,
      index.included?.length && `INCLUDE ${nameList(columnsAt(table, index.included))}`,
      index.nullsNotDistinct && 'NULLS NOT DISTINCT',
      index.predicate && `WHERE ${this.expression(table, index.predicate, pretty)}`,
    ]
      .filter(Boolean)
      .join(' ');
  }

  constraint(oid: number, pretty: boolean): string | undefined {
    const constraint = this.reader.inventory.constraints.get(oid);
    if (!constraint) return undefined;
    const { table, columns, index, check, isValid } = constraint;
    if (index) {
      const included = index.included?.length ? ` INCLUDE ${nameList(columnsAt(table, index.included))}` : '';
      return `${index.constraint!.toUpperCase()}${index.nullsNotDistinct ? ' NULLS NOT DISTINCT' : ''} ${nameList(columns)}${included}`;
    }
    const text = check ? `CHECK (${this.expression(table, check.expression, pretty)})` : this.foreignKey(constraint);
    return isValid ? text : `${text} NOT VALID`;
  }

  view(oid: number): string | undefined {
    const { definition, index } = this.reader.inventory.relation(oid) ?? {};
    if (definition?.kind === 'view') return viewText(definition.query, definition.columns, this.reader);
    if (definition?.kind !== 'table' || !definition.materialized || index) return undefined;
    return viewText(definition.materialized.query, definition.columns, this.reader);
  }

  partitionKey(oid: number): string | undefined {
    const { table, index } = this.reader.inventory.relation(oid) ?? {};
    if (!table?.partitionKey || index) return undefined;
    const keys = this.partitionKeys(oid)!.map((key) => this.key(table, key, false));
    return `${table.partitionKey.strategy.toUpperCase()} (${keys.join(', ')})`;
  }

  /** The test of a partition's own range or list. A hash or a default has none that SQL can say. */
  partitionConstraint(oid: number): string | undefined {
    const { table, index } = this.reader.inventory.relation(oid) ?? {};
    const parent = table && !index ? TableLinks.of(this.reader.view).parentOf(table) : undefined;
    if (!parent) return undefined;
    const keys = this.partitionKeys(parent.oid)!;
    const printer = new ExpressionPrinter(this.reader, false, []);
    return boundTest(
      decodeBound(table!.partitionOf!.bound, parent.partitionKey!),
      keys.map((key) => this.key(parent, key, false)),
      (value, place) => printer.text({ kind: 'constant', value, type: keys[place].type }),
    );
  }

  private partitionKeys(oid: number): readonly IndexKey[] | undefined {
    return this.reader.inventory.relation(oid)?.table?.partitionKey?.parts;
  }

  private foreignKey({ columns, foreignKey }: CatalogConstraint): string {
    const { key, target, targetColumns, cleared } = foreignKey!;
    return [
      `FOREIGN KEY ${nameList(columns)} REFERENCES ${this.reader.relationName(target)}${nameList(targetColumns)}`,
      key.match === 'full' && 'MATCH FULL',
      key.onUpdate !== 'no action' && `ON UPDATE ${key.onUpdate.toUpperCase()}`,
      key.onDelete !== 'no action' && `ON DELETE ${key.onDelete.toUpperCase()}`,
      cleared.length > 0 && nameList(cleared),
      key.deferrable && 'DEFERRABLE',
      key.initiallyDeferred && 'INITIALLY DEFERRED',
    ]
      .filter(Boolean)
      .join(' ');
  }

  /** Only a function call may stand without parentheses of its own. */
  private key(table: TableDefinition, { column, expression }: IndexKey, pretty: boolean): string {
    if (!expression) return quoteIdentifier(columnsAt(table, [column!])[0].name);
    const text = this.expression(table, expression, pretty);
    const syntax = parseExpression(text);
    return ['FuncCall', 'CoalesceExpr', 'MinMaxExpr'].some((kind) => kind in syntax) ? text : `(${text})`;
  }

  private expression(table: TableDefinition, stored: StoredExpression, pretty: boolean, assignedTo?: SqlType): string {
    const { over, expressions } = bindStored(
      stored,
      table,
      this.reader.context,
      assignedTo && withoutModifier(assignedTo),
    );
    const columns = columnsAt(
      table,
      stored.columns.map(({ slot }) => slot),
    );
    const names = over.map(({ id }, place) => ({ id, name: columns[place].name }));
    return this.printed(
      assignedTo ? withoutAssignment(expressions[0], stored, assignedTo) : expressions[0],
      stored,
      pretty,
      names,
    );
  }

  private printed(
    node: Expression,
    { text }: StoredSql,
    pretty: boolean,
    columns: readonly { id: number; name: string }[],
  ): string {
    try {
      return new ExpressionPrinter(this.reader, pretty, columns).text(node);
    } catch (error) {
      if (error instanceof Unprintable) return `(${text})`;
      throw error;
    }
  }
}
