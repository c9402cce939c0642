// What bars, lines and heat maps share: axes, the legend, whiskers and the tooltip.
import type { CustomSeriesOption, CustomSeriesRenderItemAPI, EChartsOption } from 'echarts';
import { formatShort, formatValue } from '../format.js';
import type { Axis, Format, Series } from '../page.js';
import { tip } from './dom.js';
import { FAINT_INK, LINE_HEIGHT, largest, TEXT, widthOf, wrap } from './drawing.js';

export const PLOT_HEIGHT = 290;
const LEGEND_ICON = 24;
const LEGEND_GAP = 12;
const WHISKER_CAP = 3;

export function axisTitle(title: string, length: number): object {
  return {
    name: wrap(title, length).join('\n'),
    nameLocation: 'middle',
    nameGap: 28,
    nameTextStyle: TEXT,
    axisLine: { show: true, lineStyle: { color: FAINT_INK } },
  };
}

/** A linear axis includes 0. `ticks` replace the round values. */
export function valueAxis(
  { title, format, log, max }: Axis,
  length: number,
  ticks?: readonly number[],
): object {
  const formatter = (value: number): string => formatShort(value, format);
  return {
    ...axisTitle(title, length),
    type: log ? 'log' : 'value',
    logBase: 2,
    max,
    interval: max !== undefined && (format === 'percent' || max % 4 === 0) ? max / 4 : undefined,
    splitNumber: length < 320 ? 4 : 5,
    minInterval: format === 'count' ? 1 : 0,
    axisTick: { show: true, customValues: ticks },
    axisLabel: {
      ...TEXT,
      margin: 10,
      hideOverlap: true,
      formatter,
      customValues: ticks,
    },
    splitLine: { lineStyle: { color: '#e4e7ec' } },
  };
}

/** At most `room` round values for a log axis. The library's own are too few, and include its ragged ends. */
export function logTicks(least: number, most: number, format: Format, room: number): number[] {
  const base = format === 'bytes' || most < 100 * least ? 2 : 10;
  const powerOf = (value: number): number => Math.log(value) / Math.log(base);
  const [first, last] = [Math.ceil(powerOf(least) - 1e-9), Math.floor(powerOf(most) + 1e-9)];
  if (last <= first) return [...new Set([least, most])];
  const step = Math.ceil((last - first + 1) / Math.max(2, room));
  return Array.from(
    { length: Math.floor((last - first) / step) + 1 },
    (_, at) => base ** (first + at * step),
  );
}

/** For labels that are too many to show: how many to skip, so that every 2nd, 4th, 8th ... has `each` pixels. */
export function labelsToSkip(count: number, each: number, length: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2((count * each) / length))) - 1;
}

export function gridBelow(top: number, right = 18): EChartsOption['grid'] {
  const outerBounds = { top, left: 4, right: 4, bottom: 4 };
  return { top: top + 10, left: 10, right, bottom: 10, outerBoundsMode: 'auto', outerBounds };
}

/** With the height that it takes. A single series needs none if the axis names it, and then has no name. */
export function legendOf(
  series: readonly Series[],
  width: number,
): { legend: EChartsOption['legend']; top: number } {
  if (series.every(({ name }) => name === '')) return { legend: { show: false }, top: 0 };
  const linesOf = (name: string): string[] => wrap(name, width - 3 * LEGEND_ICON);
  let [top, rowHeight, used] = [0, 0, 0];
  for (const lines of series.map(({ name }) => linesOf(name))) {
    const length = LEGEND_ICON + 7 + largest(lines.map(widthOf));
    if (used > 0 && used + length > width - 16) [top, rowHeight, used] = [top + rowHeight, 0, 0];
    used += length + LEGEND_GAP;
    rowHeight = Math.max(rowHeight, LINE_HEIGHT * lines.length + LEGEND_GAP);
  }
  const legend = {
    top: 3,
    left: 'center',
    width: width - 16,
    itemWidth: LEGEND_ICON,
    itemHeight: 11,
    itemGap: LEGEND_GAP,
    // A stack with a part hidden would look like a whole.
    selectedMode: false,
    textStyle: TEXT,
    data: series.map((_, place) => keyOf(place)),
    formatter: (key: string): string => linesOf(series[Number(key)].name).join('\n'),
  };
  return { legend, top: top + rowHeight + 3 };
}

/** The library knows a series by its place, so that equal or odd names cannot confuse it. */
export const keyOf = (place: number): string => String(place);

export const TOOLTIP = { confine: true, transitionDuration: 0, borderColor: '#c3c9d2' };

/** Shows the values of all series at one place on the axis. */
export function axisTooltip(
  series: readonly Series[],
  format: Format,
  titleAt: (index: number) => string,
): EChartsOption['tooltip'] {
  const rowAt = (index: number, { name, values, ranges }: Series): [string, string] => {
    const range = ranges?.[index]?.map((end) => formatValue(end, format)).join(' to ');
    return [name, `${formatValue(values[index], format)}${range ? ` (${range})` : ''}`];
  };
  return {
    ...TOOLTIP,
    trigger: 'axis',
    formatter: (hovered) => {
      const [{ dataIndex }] = [hovered].flat();
      return tip(
        titleAt(dataIndex),
        series.map((each) => rowAt(dataIndex, each)),
      );
    },
  };
}

/** `shift` moves them sideways, to their bar of a group. */
export function whiskersOf(
  { ranges = [] }: Series,
  places: readonly number[],
  { upright, colour }: { upright: boolean; colour: string },
  shift: (api: CustomSeriesRenderItemAPI) => number = () => 0,
): CustomSeriesOption[] {
  const data = ranges.flatMap((range, index) =>
    range && range[0] < range[1] ? [[places[index], ...range]] : [],
  );
  if (data.length === 0) return [];
  const turned = (across: number, along: number): number[] => (upright ? [across, along] : [along, across]);
  const renderItem: CustomSeriesOption['renderItem'] = ({ dataIndex }, api) => {
    const [place, ...ends] = data[dataIndex];
    const points = ends.flatMap((end) => {
      const [x, y] = api.coord(turned(place, end));
      const [across, along] = turned(x, y);
      return [0, -WHISKER_CAP, WHISKER_CAP, 0].map((cap) => turned(across + shift(api) + cap, along));
    });
    const line = (stroke: string, lineWidth: number) =>
      ({ type: 'polyline', shape: { points }, style: { stroke, fill: 'none', lineWidth } }) as const;
    // The white edge shows a black whisker on a dark bar.
    return { type: 'group', children: [...(colour === '#000' ? [line('#fff', 2.2)] : []), line(colour, 1)] };
  };
  const encode = upright ? { x: 0, y: [1, 2] } : { y: 0, x: [1, 2] };
  return [{ type: 'custom', data, encode, renderItem, silent: true, tooltip: { show: false }, z: 50 }];
}
