/** The `DateStyle` and `IntervalStyle` settings. */

export const INTERVAL_STYLES: readonly string[] = ['postgres', 'postgres_verbose', 'sql_standard', 'iso_8601'];

const OUTPUT_STYLES = new Map([
  ['iso', 'ISO'],
  ['sql', 'SQL'],
  ['postgres', 'Postgres'],
  ['german', 'German'],
]);
const FIELD_ORDERS = new Map([
  ['ymd', 'YMD'],
  ['dmy', 'DMY'],
  ['euro', 'DMY'],
  ['european', 'DMY'],
  ['mdy', 'MDY'],
  ['us', 'MDY'],
  ['noneuro', 'MDY'],
  ['noneuropean', 'MDY'],
]);

/** As in `ISO, MDY`, or undefined if it is invalid. The half that `setting` leaves out stays as in `current`. */
export function canonicalDateStyle(setting: string, current = 'ISO, MDY'): string | undefined {
  const styles = new Set<string>();
  const orders = new Set<string>();
  for (const part of setting.split(',')) {
    const word = part.trim().toLowerCase();
    const style = OUTPUT_STYLES.get(word);
    const order = FIELD_ORDERS.get(word);
    if (style) styles.add(style);
    else if (order) orders.add(order);
    else return undefined;
  }
  if (styles.size > 1 || orders.size > 1) return undefined;
  const [style = current.split(',')[0]] = styles;
  const [order = styles.has('German') ? 'DMY' : fieldOrder(current)] = orders;
  return `${style}, ${order}`;
}

/** `MDY`, `DMY` or `YMD`, from a canonical setting. */
export function fieldOrder(dateStyle: string): string {
  return dateStyle.slice(-3);
}
