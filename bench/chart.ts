/** Line charts for the docs, as SVG files in docs/plots. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

interface Axis {
  readonly label: string;
  /** Otherwise it is linear, from zero. */
  readonly logarithmic?: boolean;
}

export interface Chart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  /** At most four. Dashed lines are for what was not measured here. */
  readonly series: readonly {
    readonly name: string;
    readonly points: readonly (readonly [x: number, y: number])[];
    readonly dashed?: boolean;
  }[];
}

const FOLDER = join(import.meta.dirname, '../../docs/plots');
const [WIDTH, HEIGHT] = [720, 400];
const [LEFT, RIGHT, TOP, BOTTOM] = [72, WIDTH - 28, 72, HEIGHT - 56];
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#666666'];
const LETTER_WIDTH = 7;

/** The ticks that enclose the values, and where a value lies between the pixels `from` and `to`. */
function scaleOf(
  axis: Axis,
  values: readonly number[],
  from: number,
  to: number,
): { ticks: number[]; at: (value: number) => number } {
  const measure = axis.logarithmic ? Math.log10 : (value: number): number => value;
  const greatest = measure(Math.max(...values));
  const magnitude = 10 ** Math.floor(Math.log10(greatest / 6));
  const step = axis.logarithmic ? 1 : magnitude * [1, 2, 5, 10].find((factor) => 6 * factor * magnitude >= greatest)!;
  const first = axis.logarithmic ? Math.floor(measure(Math.min(...values))) : 0;
  const steps = Math.max(1, Math.ceil((greatest - first) / step));
  return {
    ticks: Array.from({ length: steps + 1 }, (_, tick) => (axis.logarithmic ? 10 ** (first + tick) : tick * step)),
    at: (value) => Math.round(from + ((measure(value) - first) / (steps * step)) * (to - from)),
  };
}

function text(x: number, y: number, anchor: string, content: string, attributes = ''): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}" text-anchor="${anchor}"${attributes}>${escaped}</text>`;
}

/** Writes `name`.svg, and prints the Markdown that shows it in a page of docs/. */
export function chart(name: string, { title, x, y, series }: Chart): void {
  const points = series.flatMap((line) => line.points);
  const across = scaleOf(
    x,
    points.map((point) => point[0]),
    LEFT,
    RIGHT,
  );
  const up = scaleOf(
    y,
    points.map((point) => point[1]),
    BOTTOM,
    TOP,
  );
  const tickText = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 }).format;
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(LEFT, 26, 'start', title, ' font-size="15" font-weight="bold"'),
    text((LEFT + RIGHT) / 2, HEIGHT - 14, 'middle', x.label),
    text(-(TOP + BOTTOM) / 2, 20, 'middle', y.label, ' transform="rotate(-90)"'),
  ];
  for (const tick of across.ticks) {
    parts.push(`<path d="M${across.at(tick)} ${TOP}V${BOTTOM}" stroke="#e4e4e4"/>`);
    parts.push(text(across.at(tick), BOTTOM + 18, 'middle', tickText(tick)));
  }
  for (const tick of up.ticks) {
    parts.push(`<path d="M${LEFT} ${up.at(tick)}H${RIGHT}" stroke="#e4e4e4"/>`);
    parts.push(text(LEFT - 8, up.at(tick) + 4, 'end', tickText(tick)));
  }
  let legend = LEFT;
  series.forEach((line, index) => {
    const stroke = `fill="none" stroke="${COLOURS[index]}" stroke-width="2"${line.dashed ? ' stroke-dasharray="5 4"' : ''}`;
    const pixels = line.points.map((point) => [across.at(point[0]), up.at(point[1])]);
    parts.push(`<polyline points="${pixels.join(' ')}" ${stroke}/>`);
    for (const [cx, cy] of line.dashed ? [] : pixels)
      parts.push(`<circle cx="${cx}" cy="${cy}" r="3" fill="${COLOURS[index]}"/>`);
    parts.push(`<path d="M${legend} 50h22" ${stroke}/>`, text(legend + 28, 54, 'start', line.name));
    legend += 44 + LETTER_WIDTH * line.name.length;
  });
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, `${name}.svg`), `${parts.join('\n')}\n</svg>\n`);
  console.log(`\n![${title}](plots/${name}.svg)`);
}
