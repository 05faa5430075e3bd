import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { JSX } from 'preact/jsx-runtime';
import uPlot from 'uplot';
import type { QueryResult } from '../../../client/index.js';
import { type ChartData, chartData } from './chart-data.js';
import { compact } from './format.js';

const COLORS = ['#1f9e94', '#e09a2d', '#4a7fc1', '#cf5f57', '#8a6bbf', '#7ba23f', '#c568a4', '#8a8577'];
const LEGEND_PIXELS = 36;
/** How much of the room between two categories their bars take. */
const GROUP_WIDTH = 0.75;

export function Chart({ result, isBar }: { result: QueryResult<unknown[]>; isBar: boolean }): JSX.Element {
  const data = useMemo(() => chartData(result, isBar), [result]);
  if (data.series.length === 0)
    return <p class="result empty">A chart needs rows, and a column of numbers after the first.</p>;
  return (
    <Plot
      key={JSON.stringify([data.axis, data.axisName, data.series.map(({ name }) => name)])}
      data={data}
      isBar={isBar}
    />
  );
}

function Plot({ data, isBar }: { data: ChartData; isBar: boolean }): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const latest = useRef(data);
  latest.current = data;

  useEffect(() => {
    const element = host.current!;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight - LEGEND_PIXELS,
    });
    const created = (plot.current = new uPlot({ ...size(), ...optionsFor(() => latest.current, isBar) }, [], element));
    const observer = new ResizeObserver(() => created.setSize(size()));
    observer.observe(element);
    return () => (observer.disconnect(), created.destroy());
  }, []);
  useEffect(() => plot.current!.setData([data.xs, ...data.series.map(({ values }) => values)]), [data]);

  return <div class="result chart" ref={host} />;
}

function optionsFor(current: () => ChartData, isBar: boolean): Omit<uPlot.Options, 'width' | 'height'> {
  const { axis, axisName, series } = current();
  const color = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(name);
  const look = { stroke: color('--faint'), font: '11px system-ui, sans-serif', ticks: { show: false } };
  const label = (x: number | null): string => (x === null ? '' : (current().labels[x]?.slice(0, 24) ?? ''));
  const isCategory = axis === 'category';
  const categories: uPlot.Axis = {
    space: 90,
    incrs: [1, 10, 100, 1000, 10_000].flatMap((power) => [power, 2 * power, 5 * power]),
    values: (_plot, xs) => xs.map(label),
  };
  return {
    padding: [14, 22, 0, 4],
    cursor: { y: false, points: { show: isBar ? false : undefined }, drag: { x: false } },
    scales: {
      x: { time: axis === 'time', ...(isCategory && { range: () => [-0.5, current().xs.length - 0.5] }) },
      y: { range: (_plot, min, max) => uPlot.rangeNum(Math.min(0, min), Math.max(0, max), 0.1, true) },
    },
    axes: [
      { ...look, grid: { show: false }, size: 40, space: 80, ...(isCategory && categories) },
      { ...look, grid: { stroke: color('--line'), width: 1 }, values: (_plot, ys) => ys.map(compact) },
    ],
    series: [
      { label: axisName, ...(isCategory && { value: (_plot: uPlot, x: number | null) => label(x) }) },
      ...series.map(({ name }, index): uPlot.Series => {
        const stroke = COLORS[index % COLORS.length];
        if (isBar)
          return {
            label: name,
            stroke,
            fill: stroke,
            width: 0,
            points: { show: false },
            paths: bars(index, series.length),
          };
        return { label: name, stroke, fill: `${stroke}12`, width: 2, spanGaps: true, points: { space: 28 } };
      }),
    ],
  };
}

/** The bars of series `index`, beside those of the others. */
function bars(index: number, count: number): uPlot.Series.PathBuilder {
  const width = GROUP_WIDTH / count;
  const offset = index * width - GROUP_WIDTH / 2;
  return uPlot.paths.bars!({
    radius: 0.1,
    disp: {
      x0: { unit: 1, values: (plot) => Array.from(plot.data[0], (x) => x + offset) },
      size: { unit: 1, values: () => [width * 0.92] },
    },
  });
}
