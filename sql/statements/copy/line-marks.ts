/** Remembers the line of each row that a table was given, for as long as the row may turn out a duplicate. */
export class LineMarks {
  /** Pairs of a row and its line. The rows up to the next pair are on the lines that follow. */
  private marks: number[] = [];

  mark(row: number, line: number): void {
    const { marks } = this;
    const last = marks.length - 2;
    if (last < 0 || line - row !== marks[last + 1] - marks[last]) marks.push(row, line);
  }

  lineOf(row: number): number {
    const at = this.find(row);
    return this.marks[at + 1] + row - this.marks[at];
  }

  forgetBefore(row: number): void {
    const at = this.find(row);
    if (at > 0) this.marks = this.marks.slice(at);
  }

  private find(row: number): number {
    let at = 0;
    while (this.marks[at + 2] <= row) at += 2;
    return at;
  }
}
