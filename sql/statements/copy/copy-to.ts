import type { CopyStmt, Node } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { dataRowWriter, MessageBuffer } from '../../execute/data-rows.js';
import type { Row } from '../../execute/query.js';
import { writeWholeFile } from '../../files/write-whole-file.js';
import { TEXT, type SqlType } from '../../types/sql-type.js';
import { namesIn } from '../options.js';
import { isQuery, QueryStatement } from '../query-statement.js';
import { columnNamed, findOwner, lockTable, requireDistinctColumns } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { runSteps } from '../steps.js';
import { copiedNames } from './copied-names.js';
import { copyOutput } from './copy-encoding.js';
import { copyFile } from './copy-file.js';
import { BINARY_SIGNATURE, readFormat, type CopyFormat } from './copy-format.js';
import { parquetOptions } from './parquet-options.js';
import { contentsOf, copyDataOf, rowEncoder, type RowEncoder } from './row-encoder.js';

/** Returns the number of rows. Values become text where a query's results do, on the workers if it is large. */
export async function copyTo(node: CopyStmt, context: StatementContext, text: string): Promise<number> {
  const file = copyFile(node, context);
  const parquet = parquetOptions(node);
  const isTable = node.relation && findOwner(node.relation, context)?.kind !== 'system';
  const table = isTable ? await lockTable(node.relation ?? {}, 'access share', context, ['SELECT']) : undefined;
  if (table?.partitionKey) {
    throw new DatabaseError('42809', `cannot copy from partitioned table "${table.name}"`, {
      hint: 'Try the COPY (SELECT ...) TO variant.',
    });
  }
  if (node.query && 'MergeStmt' in node.query) throw new DatabaseError('0A000', 'MERGE not supported in COPY');
  const query = node.query ?? selectColumns(node, table);
  if (!isQuery(query)) throw new DatabaseError('0A000', 'COPY (SELECT INTO) is not supported');
  const statement = new QueryStatement({ node: query, text }, context);
  await runSteps(statement.lock(context, true, true));
  const { columns } = statement;
  if (!columns) throw new DatabaseError('0A000', 'COPY query must have a RETURNING clause');
  if (parquet) return (await import('./copy-to-parquet.js')).copyToParquet(statement, file!, parquet, context);
  const names = columns.map((column) => column.name);
  const format = readFormat(node, names, (name) => {
    if (table) columnNamed(table, name);
    else if (!names.includes(name)) throw new DatabaseError('42703', `column "${name}" does not exist`);
  });
  const isBinary = format.kind === 'binary';
  const binary = columns.map(() => isBinary);
  const dataRows = (types: readonly SqlType[]): ((rows: readonly Row[]) => Uint8Array) => {
    const write = dataRowWriter(types, binary);
    const out = new MessageBuffer();
    return (rows) => {
      for (const row of rows) write(out, row, context.environment);
      return out.take();
    };
  };
  const toDataRows = dataRows(columns.map((column) => column.type));
  const types = columns.map((column) => column.type);
  const encoderFor = (own: CopyFormat): RowEncoder => copyOutput(rowEncoder(own), own, types, context);
  const encode = encoderFor(format);
  const { rows: cursor } = await statement.execute(context, [], binary);
  let count = 0;

  async function* messages(): AsyncGenerator<Buffer> {
    // Drivers expect the binary header in one message with the first row, or with the trailer if there is none.
    const withHeader = (rows: Buffer): Buffer => {
      if (!isBinary || count > 0 || rows.length === 0) return rows;
      const contents = contentsOf(rows);
      return copyDataOf(contents.with(0, Buffer.concat([BINARY_SIGNATURE, Buffer.alloc(8), contents[0]])));
    };
    if (format.header) yield encoderFor({ ...format, forceQuote: [] })(dataRows(names.map(() => TEXT))([names]));
    for (let chunk; (chunk = await cursor?.next());) {
      yield withHeader(encode(Array.isArray(chunk) ? toDataRows(chunk) : chunk.bytes));
      count += Array.isArray(chunk) ? chunk.length : chunk.count;
    }
    if (isBinary) yield withHeader(copyDataOf([Uint8Array.of(0xff, 0xff)]));
  }

  async function* pieces(): AsyncGenerator<Uint8Array> {
    for await (const rows of messages()) {
      context.session.signal.throwIfAborted();
      yield Buffer.concat(contentsOf(rows));
    }
  }

  try {
    await (file ? writeWholeFile(file, pieces()) : context.copyOut(columns.length, isBinary, messages()));
  } finally {
    cursor?.close();
  }
  return count;
}

function selectColumns({ relation = {}, attlist }: CopyStmt, table: TableDefinition | undefined): Node {
  const names = namesIn(attlist);
  requireDistinctColumns(names);
  const targets: Node[] = table
    ? copiedNames(table, attlist).map((sval) => ({ String: { sval } }))
    : (attlist ?? [{ A_Star: {} }]);
  return {
    SelectStmt: {
      targetList: targets.map((field) => ({ ResTarget: { val: { ColumnRef: { fields: [field] } } } })),
      fromClause: [{ RangeVar: relation }],
      limitOption: 'LIMIT_OPTION_DEFAULT',
      op: 'SETOP_NONE',
    },
  };
}
