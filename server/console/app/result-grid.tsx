import { useState } from 'preact/hooks';
import type { JSX } from 'preact/jsx-runtime';
import type { QueryResult } from '../../../client/index.js';
import { cellText, isNumberType } from './format.js';

/** As in console.css. */
const ROW_PIXELS = 27;
const DRAWN_ROWS = 120;
const ROWS_ABOVE = 20;
const LONGEST_CELL = 2000;

/** Draws only the rows near the scroll position. */
export function ResultGrid({ result: { columns, rows } }: { result: QueryResult<unknown[]> }): JSX.Element {
  const [top, setTop] = useState(0);
  const first = Math.max(0, Math.min(Math.floor(top / ROW_PIXELS) - ROWS_ABOVE, rows.length - DRAWN_ROWS));
  const drawn = rows.slice(first, first + DRAWN_ROWS);
  const classes = columns.map(({ type }) => (isNumberType(type) ? 'number' : ''));
  return (
    <div class="result grid" tabIndex={0} onScroll={(event) => setTop(event.currentTarget.scrollTop)}>
      <table>
        <thead>
          <tr>
            {columns.map(({ name, type }, place) => (
              <th class={classes[place]}>
                {name} <small>{type}</small>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          <tr aria-hidden style={{ height: `${first * ROW_PIXELS}px` }} />
          {drawn.map((row) => (
            <tr>
              {row.map((value, place) => {
                const text = cellText(value).slice(0, LONGEST_CELL);
                return (
                  <td class={`${classes[place]} ${value === null ? 'null' : ''}`} title={text}>
                    {text}
                  </td>
                );
              })}
            </tr>
          ))}
          <tr aria-hidden style={{ height: `${(rows.length - first - drawn.length) * ROW_PIXELS}px` }} />
        </tbody>
      </table>
    </div>
  );
}
