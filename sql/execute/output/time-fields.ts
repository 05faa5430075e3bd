/** Writes dates and timestamps in the ISO style without making a string. `format` takes years outside 1 to 9999. */
import { civilFromDays, DAY, daysFromCivil, SECOND, SECONDS_PER_DAY } from '../../types/calendar.js';
import { formatOffset, type TimeZone } from '../../types/time-zone.js';
import type { NumberVector } from '../vectors/vector.js';
import type { FieldBuffer } from './fields.js';
import { QUADS } from './number-fields.js';

const DATE_BYTES = 10;
const TIMESTAMP_SLOT_BYTES = 40;
const [FIRST_DAY, END_DAY] = [daysFromCivil(1, 1, 1), daysFromCivil(10_000, 1, 1)];
/** Beyond this, adding an offset may not be exact. */
const LARGEST_TIMESTAMP = 2 ** 53 - 8 * DAY;
const [ZERO, DASH, SPACE, COLON, POINT] = Buffer.from('0- :.');

function putPair(view: DataView, at: number, before: number, value: number): void {
  view.setUint8(at, before);
  view.setUint16(at + 1, QUADS[value] >> 16, true);
}

function putDate(view: DataView, at: number, days: number): void {
  const { year, month, day } = civilFromDays(days);
  view.setInt32(at, QUADS[year], true);
  putPair(view, at + 4, DASH, month);
  putPair(view, at + 7, DASH, day);
}

export function writeDates(
  out: FieldBuffer,
  { values, nulls }: NumberVector,
  count: number,
  format: (value: number) => string,
): void {
  const first = out.claim(count * DATE_BYTES);
  const { starts, sizes } = out.fields;
  for (let row = 0, at = first; row < count; row++, at += DATE_BYTES) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    starts[row] = at;
    sizes[row] = DATE_BYTES;
    if (values[row] >= FIRST_DAY && values[row] < END_DAY) putDate(out.view, at, values[row] | 0);
    else out.setText(row, format(values[row]));
  }
}

/** Returns where it ends. */
function putTime(view: DataView, at: number, time: number): number {
  const seconds = (time / SECOND) | 0;
  const fraction = (time - seconds * SECOND) | 0;
  putPair(view, at, SPACE, (seconds / 3600) | 0);
  putPair(view, at + 3, COLON, ((seconds / 60) | 0) % 60);
  putPair(view, at + 6, COLON, seconds % 60);
  if (fraction === 0) return at + 9;
  putPair(view, at + 9, POINT, (fraction / 10_000) | 0);
  view.setInt32(at + 12, QUADS[fraction % 10_000], true);
  let end = at + 16;
  while (view.getUint8(end - 1) === ZERO) end--;
  return end;
}

/** With a zone, the values are instants. */
export function writeTimestamps(
  out: FieldBuffer,
  { values, nulls }: NumberVector,
  count: number,
  format: (value: number) => string,
  zone: TimeZone | undefined,
): void {
  const first = out.claim(count * TIMESTAMP_SLOT_BYTES);
  const { starts, sizes } = out.fields;
  let offset = 0;
  let suffix = zone ? formatOffset(0) : '';
  for (let row = 0, at = first; row < count; row++, at += TIMESTAMP_SLOT_BYTES) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    if (Math.abs(values[row]) > LARGEST_TIMESTAMP) {
      out.setText(row, format(values[row]));
      continue;
    }
    let days = Math.floor(values[row] / DAY);
    if (days * DAY > values[row]) days--;
    let time = values[row] - days * DAY;
    if (zone) {
      const now = zone.offsetAt(days * SECONDS_PER_DAY + Math.floor(time / SECOND));
      if (now !== offset) suffix = formatOffset((offset = now));
      const shift = Math.floor((time + offset * SECOND) / DAY);
      days += shift;
      time += offset * SECOND - shift * DAY;
    }
    const { view } = out;
    putDate(view, at, days | 0);
    let end = putTime(view, at + DATE_BYTES, time);
    for (let index = 0; index < suffix.length; index++) view.setUint8(end++, suffix.charCodeAt(index));
    starts[row] = at;
    sizes[row] = end - at;
  }
}
