import { CSV_READER } from './csv/csv-scan.js';
import { CSV_OPTIONS, describeCsv } from './csv/describe-csv.js';
import type { FileFormat } from './file-format.js';
import type { FileFunction } from './file-support.js';
import { PARQUET_READER } from './parquet/parquet-reader.js';
import { describeParquet } from './parquet/schema.js';

export const FILE_FORMATS: Readonly<Record<FileFunction, FileFormat>> = {
  read_parquet: { options: [], partsName: 'Row Groups', describe: describeParquet, ...PARQUET_READER },
  read_csv: { options: CSV_OPTIONS, partsName: 'Parts', describe: describeCsv, ...CSV_READER },
};
