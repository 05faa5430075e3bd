export type Rows = (string | null)[][];

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;
const INTEGER = /^-?\d+$/;

/** Engines differ in the padding of char(n), and in the digits that an average, a quotient or a float sum keeps. */
function sameValue(ours: string | null, theirs: string | null): boolean {
  if (ours === null || theirs === null) return ours === theirs;
  if (ours.trimEnd() === theirs.trimEnd()) return true;
  if (!NUMBER.test(ours) || !NUMBER.test(theirs) || (INTEGER.test(ours) && INTEGER.test(theirs))) return false;
  // Equally many decimals mean an exact type on both sides, unless there are so many that it is a float's tail.
  const [decimals, theirDecimals] = [ours, theirs].map((text) => text.split('.')[1]?.length);
  if (decimals === theirDecimals && decimals <= 6) return false;
  return Math.abs(Number(ours) - Number(theirs)) <= 1e-10 * Math.abs(Number(theirs));
}

/** Describes the first difference between two ordered results, if there is one. */
export function firstDifference(ours: Rows, theirs: Rows): string | undefined {
  if (ours.length !== theirs.length) return `${ours.length} rows, where the peer has ${theirs.length}`;
  const at = ours.findIndex(
    (row, index) =>
      row.length !== theirs[index].length || row.some((value, column) => !sameValue(value, theirs[index][column])),
  );
  if (at < 0) return undefined;
  return `row ${at + 1} is ${JSON.stringify(ours[at])}, where the peer has ${JSON.stringify(theirs[at])}`;
}
