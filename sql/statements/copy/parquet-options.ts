import type { CopyStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { Options } from '../options.js';

export interface ParquetOptions {
  readonly compression?: string;
  readonly rowGroupSize?: number;
}

/** Undefined for another format. */
export function parquetOptions(node: CopyStmt): ParquetOptions | undefined {
  const options = new Options(node.options);
  if (options.text('format') !== 'parquet') return undefined;
  if (node.filename === undefined) {
    throw unsupported(`COPY ${node.is_from ? 'FROM STDIN' : 'TO STDOUT'} in Parquet format`, {
      hint: 'The commands "alluvium import" and "alluvium export" read and write Parquet files of the client.',
    });
  }
  const unknown = options.firstUnknown(['format', ...(node.is_from ? ['freeze'] : ['compression', 'row_group_size'])]);
  if (unknown) throw new DatabaseError('42601', `option "${unknown}" not recognized in Parquet format`);
  if (options.repeated) throw new DatabaseError('42601', 'conflicting or redundant options');
  const size = options.text('row_group_size');
  if (size !== undefined && !/^[1-9]\d{0,8}$/.test(size)) {
    throw new DatabaseError('22023', 'row_group_size must be a positive number of rows');
  }
  return { compression: options.text('compression'), rowGroupSize: size === undefined ? undefined : Number(size) };
}
