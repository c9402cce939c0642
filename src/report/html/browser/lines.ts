import type { LineSeriesOption } from 'echarts';
import { formatValue } from '../format.js';
import type { Axis, LineChart, Value } from '../page.js';
import { type Drawing, FAINT_INK, FONT_SIZE, largest } from './drawing.js';
import {
  axisTooltip,
  gridBelow,
  keyOf,
  legendOf,
  logTicks,
  PLOT_HEIGHT,
  valueAxis,
  whiskersOf,
} from './frame.js';
import { paintOf } from './palette.js';

const MAX_OWN_TICKS = 16;
const [TICK_WIDTH, TICK_HEIGHT] = [64, 28];
/** Room for the markers at the ends of a log axis. */
const LOG_MARGIN = 1.12;
const SMALL_TEXT = { color: FAINT_INK, fontSize: FONT_SIZE - 2 };

export function drawLines(chart: LineChart, width: number): Drawing {
  const { x, xAxis, axis, series, marks } = chart;
  const { legend, top } = legendOf(series, width);
  const plotHeight = Math.max(PLOT_HEIGHT, marks === 'line and points' ? Math.round(0.36 * width) : 0);
  const last = x[x.length - 1];
  const ownTicks = marks === 'line and points' && x.length <= MAX_OWN_TICKS ? x : undefined;
  const ticks =
    ownTicks ?? (xAxis.log ? logTicks(x[0], last, xAxis.format, (width - 80) / TICK_WIDTH) : undefined);
  const across = valueAxis(xAxis, width - 80, ticks) as { axisLabel: object };
  const extent = xAxis.log
    ? { min: x[0] / LOG_MARGIN, max: last * LOG_MARGIN }
    : { max: last, axisLabel: { ...across.axisLabel, showMaxLabel: ticks !== undefined } };
  const whiskers = series.flatMap((each, place) =>
    whiskersOf(each, x, { upright: true, colour: paintOf(each.look ?? place).colour }),
  );
  const titleAt = (index: number): string => {
    const span = marks === 'steps' ? [x[index - 1] ?? 0, x[index]] : [x[index]];
    return `${xAxis.title}: ${span.map((end) => formatValue(end, xAxis.format)).join(' to ')}`;
  };
  const option = {
    legend,
    grid: gridBelow(top),
    xAxis: { ...across, ...extent, splitLine: { show: false } },
    yAxis: axis.log ? logAxis(chart, plotHeight - 50) : valueAxis(cappedAxis(chart), plotHeight - 50),
    tooltip: axisTooltip(series, axis.format, titleAt),
    series: [...series.map((_, place) => lineOf(chart, place)), ...whiskers, hoverTarget(chart)],
  };
  return { option, width, height: top + plotHeight };
}

function logAxis({ axis, series }: LineChart, length: number): object {
  const drawn = series.flatMap(({ values }) => values).filter((value): value is number => (value ?? 0) > 0);
  const most = axis.max ?? (largest(drawn) || 1);
  const least = drawn.reduce((smallest, value) => Math.min(smallest, value), most);
  const ticks = logTicks(least, most, axis.format, length / TICK_HEIGHT);
  return { ...valueAxis(axis, length, ticks), min: least / LOG_MARGIN, max: most * LOG_MARGIN };
}

/** Rounding up would take an axis of shares to 120%. */
function cappedAxis(chart: LineChart): Axis {
  const { axis, series } = chart;
  const highest = largest(series.flatMap((_, place) => pointsOf(chart, place).map(([, y]) => y)));
  return axis.format === 'percent' && highest > 0.8 && highest < 1.0001 ? { max: 1, ...axis } : axis;
}

function lineOf(chart: LineChart, place: number): LineSeriesOption {
  const { marks, series, x } = chart;
  const { colour, fill, marker, dashes } = paintOf(series[place].look ?? place);
  const line = {
    type: 'line' as const,
    name: keyOf(place),
    data: pointsOf(chart, place),
    silent: true,
    tooltip: { show: false },
  };
  if (marks === 'areas') {
    const area = { areaStyle: { opacity: 1 }, lineStyle: { width: 0 }, z: 2 + series.length - place };
    return { ...line, ...area, symbol: 'roundRect', showSymbol: false, itemStyle: fill };
  }
  const hasMarkers =
    marks === 'points' || marks === 'line and points' || (marks === 'line' && x.length === 1);
  const { look, labels } = series[place];
  const isBound = look === 'bound';
  return {
    ...line,
    symbol: hasMarkers ? marker : 'none',
    symbolSize: x.length > 64 ? 4 : 8,
    itemStyle: { color: colour, ...(!hasMarkers && { opacity: 0 }) },
    lineStyle: { width: marks === 'points' ? 0 : 1.8, type: hasMarkers && !isBound ? 'solid' : dashes },
    z: isBound ? 4 : 3,
    ...(labels && {
      label: { ...SMALL_TEXT, show: true, position: 'top', formatter: ({ dataIndex }) => labels[dataIndex] },
      labelLayout: { hideOverlap: true },
    }),
  };
}

function pointsOf({ marks, series, x }: LineChart, place: number): Value[][] {
  // The library stacks only along categories.
  const topAt = (index: number): number =>
    series.slice(0, place + 1).reduce((total, { values }) => total + (values[index] ?? 0), 0);
  return series[place].values.flatMap((value, index) => {
    if (marks === 'steps') return [x[index - 1] ?? 0, x[index]].map((end) => [end, value]);
    return [[x[index], marks === 'areas' ? topAt(index) : value]];
  });
}

/** Unseen, with one point for each x, so that the tooltip knows which is nearest. */
function hoverTarget({ marks, x, series, markers = [] }: LineChart): LineSeriesOption {
  const y = largest(series.flatMap(({ values }) => values));
  const data = x.map((end, index) => [marks === 'steps' ? ((x[index - 1] ?? 0) + end) / 2 : end, y]);
  const markLine: LineSeriesOption['markLine'] = {
    silent: true,
    symbol: 'none',
    lineStyle: { color: FAINT_INK, width: 1, type: [3, 3] },
    label: { ...SMALL_TEXT, position: 'insideEndBottom' },
    data: markers.map((marker) => ({ xAxis: marker.x, label: { formatter: () => marker.label } })),
  };
  return { type: 'line', data, symbol: 'none', lineStyle: { width: 0 }, markLine };
}
