/** At most so many UTF-8 bytes of a text, in whole characters, followed by `mark` if any were cut. */
export function clip(text: string, bytes: number, mark = ''): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(bytes));
  return read === text.length ? text : text.slice(0, read) + mark;
}
