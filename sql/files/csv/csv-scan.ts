/** The rows of `read_csv('f')`. A part is about a megabyte of whole rows, and only wanted fields become values. */
import { DatabaseError } from '../../../storage/database-error.js';
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { vectorOf, type Vector } from '../../execute/vectors/vector.js';
import { applyModifier, definitionOf } from '../../types/registry.js';
import type { Value } from '../../types/value.js';
import type { Division, FileDescription, FilePart, FileReader, FormatReader, RowWindow } from '../file-format.js';
import type { OpenFile } from '../open-file.js';
import { DelimitedReader, type Body, type Dialect } from './delimited-reader.js';
import { columnsOf, type CsvDetails } from './describe-csv.js';
import { fileProblem, shown } from './file-problem.js';
import { plainForm } from './plain-form.js';
import { planColumns, type FieldPlan } from './plan-columns.js';
import { RowConverter, targetFor } from './row-converter.js';
import { ESCAPED, MISSING } from './row-reader.js';
import { ServerText } from './server-text.js';
import { TextFile } from './text-file.js';

interface Surveyed extends CsvDetails {
  readonly dialect: Dialect;
  readonly body: Body;
  readonly encoding: string;
  readonly plans: readonly (FieldPlan | null)[];
}

/** Where the fields of a part are, row after row. */
interface SplitPart {
  readonly start: number;
  readonly reader: DelimitedReader;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly kinds: Uint8Array;
  readonly lines: Float64Array;
}

function divide(file: OpenFile, description: FileDescription): Division {
  const { options } = description.details as CsvDetails;
  const source = new ServerText(file, options);
  const text = new TextFile(file.version.name, source.head(), options);
  const reader = text.openReader();
  const converter = new RowConverter(text, [], options);
  const parts: FilePart[] = [];
  let [fed, start, encoding] = [0, 0, ''];
  for (const piece of source.pieces()) {
    const line = reader.nextLine;
    reader.feed(piece.bytes, piece.isLast);
    const { bad, rowCount } = converter.convert(reader);
    if (bad.length > 0) throw fileProblem(text.name, bad[0].line, bad[0].reason);
    fed += piece.bytes.length;
    const end = fed - reader.unread;
    if (rowCount > 0) parts.push({ rows: rowCount, place: [start, end, line] });
    [start, encoding] = [end, piece.encoding];
  }
  text.noteEnd(reader, encoding);
  // A query has no report in which to warn that its sums are doubled.
  if (text.facts.totalLine !== undefined && options['skip-totals'] === undefined) {
    const problem = 'the last row looks like a row of totals; give skip_totals => true, or false if it is data';
    throw fileProblem(text.name, text.facts.totalLine, problem);
  }
  const plan = planColumns([text], options);
  const details: Surveyed = { options, dialect: text.dialect!, body: text.header!, encoding, plans: plan.fields[0] };
  return { parts, description: { ...description, columns: columnsOf(text, plan), details } };
}

class CsvScan implements FileReader {
  private readonly details: Surveyed;
  private source: ServerText | undefined;
  private current: SplitPart | undefined;

  constructor(
    private readonly file: OpenFile,
    private readonly description: FileDescription,
  ) {
    this.details = description.details as Surveyed;
  }

  read(column: number, { part, first }: RowWindow, rows: Int32Array, count: number): Vector {
    if (this.current?.start !== part.place[0]) this.current = this.split(part);
    const { reader, starts, ends, kinds, lines } = this.current;
    const { plans, options, body } = this.details;
    const { name, type } = this.description.columns[column];
    const field = plans.findIndex((plan) => plan?.name === name);
    const { isText, copied, convert } = targetFor(plans[field]!, options);
    const definition = definitionOf(type);
    const values: Value[] = new Array(count).fill(null);
    for (let index = 0; index < count; index++) {
      const row = first + rows[index];
      const cell = row * body.width + field;
      if (kinds[cell] === MISSING) continue;
      reader.starts[0] = starts[cell];
      reader.ends[0] = ends[cell];
      reader.kinds[0] = kinds[cell];
      const isPlain =
        isText || (kinds[cell] < ESCAPED && (copied >> plainForm(reader.bytes, starts[cell], ends[cell])) & 1);
      const text = isPlain ? reader.text(0) : convert(reader, 0);
      if (text === null) continue;
      if (typeof text !== 'string') {
        const problem = `${shown(reader.text(0))} in column ${shown(name)} ${text.reason}`;
        throw fileProblem(this.file.version.name, lines[row], problem, '22P02');
      }
      try {
        values[index] = applyModifier(type, definition.parse(text, IMMUTABLE_FRAME.environment), false);
      } catch (error) {
        if (!(error instanceof DatabaseError)) throw error;
        throw fileProblem(this.file.version.name, lines[row], error.message, error.code);
      }
    }
    return vectorOf(type, values, count);
  }

  private split({ rows, place: [start, end, line] }: FilePart): SplitPart {
    const { options, dialect, body, encoding } = this.details;
    const { width } = body;
    const reader = new DelimitedReader(this.file.version.name, dialect, body, options);
    reader.nextLine = line;
    reader.feed((this.source ??= new ServerText(this.file, options)).slice(start, end, encoding), true);
    const [starts, ends, kinds] = [
      new Int32Array(rows * width),
      new Int32Array(rows * width),
      new Uint8Array(rows * width),
    ];
    const lines = new Float64Array(rows);
    for (let row = 0, cell = 0; row < rows && reader.next(); row++) {
      lines[row] = reader.line;
      for (let field = 0; field < width; field++, cell++) {
        starts[cell] = reader.starts[field];
        ends[cell] = reader.ends[field];
        kinds[cell] = reader.kinds[field];
      }
    }
    return { start, reader, starts, ends, kinds, lines };
  }
}

export const CSV_READER: FormatReader = { divide, open: (file, description) => new CsvScan(file, description) };
