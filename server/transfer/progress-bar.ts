const WIDTH = 24;
const REDRAW_MS = 100;

/** One line on standard error that redraws itself, if that is a terminal. */
export class ProgressBar {
  private drawnAt = -Infinity;

  /** Without a `share` of the whole, there is only the text. */
  show(text: string, share?: number): void {
    if (!process.stderr.isTTY || performance.now() - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = performance.now();
    const done = Math.min(share ?? 0, 1);
    const bar = `[${'#'.repeat(done * WIDTH).padEnd(WIDTH, '.')}] ${String(Math.floor(100 * done)).padStart(3)}% `;
    const line = `${share === undefined ? '' : bar}${text}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.drawnAt > -Infinity) process.stderr.write('\r\x1b[K');
    this.drawnAt = -Infinity;
  }
}
