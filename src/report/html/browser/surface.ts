// Drawn as polygons from back to front, so it needs no WebGL and exports like any other chart.
import { formatShort, formatValue } from '../format.js';
import type { Axis, SurfaceChart } from '../page.js';
import { tip } from './dom.js';
import { type Drawing, FAINT_INK, LINE_HEIGHT, largest, widthOf } from './drawing.js';
import { REDS, shade } from './palette.js';
import { colourScale, type Item, label, type Point, pictureOf, SCALE_HEIGHT } from './shapes.js';
import { type View, viewOf } from './turning.js';

/** The floor runs from -1 to 1 each way, and heights from 0 to 1, drawn this tall. */
const TALLNESS = 1.1;
const HEIGHT_TICKS = [0, 0.25, 0.5, 0.75, 1];
const ROUND_TOPS = [1, 2, 4, 6, 8, 10];
const SIDE_MARGIN = 62;
const BOTTOM_MARGIN = 56;
const MAX_SCALE = 235;
const GRID = '#d9dde3';
const LABEL_GAP = 6;

/** Without perspective, so that equal heights look equal. */
class Camera {
  readonly height: number;
  private readonly scale: number;
  private readonly floorMiddle: number;

  constructor(
    private readonly view: View,
    private readonly width: number,
  ) {
    this.scale = Math.min(MAX_SCALE, (width / 2 - SIDE_MARGIN) / Math.SQRT2);
    const { tilt } = view;
    const drawn = 2 * Math.SQRT2 * Math.sin(tilt) + TALLNESS * Math.cos(tilt);
    // The height stays as it is while the surface turns, so a steep view is drawn smaller.
    const room = 2.2 * this.scale;
    this.scale = Math.min(this.scale, room / drawn);
    this.height = Math.round(SCALE_HEIGHT + LINE_HEIGHT + room + BOTTOM_MARGIN);
    this.floorMiddle = this.height - BOTTOM_MARGIN - this.scale * Math.SQRT2 * Math.sin(tilt);
  }

  depthOf(x: number, y: number): number {
    return x * Math.sin(this.view.turn) + y * Math.cos(this.view.turn);
  }

  at(x: number, y: number, z = 0): Point {
    const { turn, tilt } = this.view;
    const up = this.depthOf(x, y) * Math.sin(tilt) + z * TALLNESS * Math.cos(tilt);
    return [
      this.width / 2 + this.scale * (x * Math.cos(turn) - y * Math.sin(turn)),
      this.floorMiddle - this.scale * up,
    ];
  }
}

const line = (points: readonly Point[], stroke: string): object => ({
  type: 'polyline',
  shape: { points },
  style: { stroke, fill: 'none', lineWidth: 1 },
});

const placesOf = (values: readonly number[]): number[] =>
  values.map(
    (value) => (2 * Math.log(value / values[0])) / Math.log(values[values.length - 1] / values[0]) - 1,
  );

export function drawSurface(chart: SurfaceChart, width: number): Drawing {
  const camera = new Camera(viewOf(chart), width);
  const highest = largest(chart.values.flat()) || 1;
  const decade = 10 ** Math.floor(Math.log10(highest));
  const top = decade * (ROUND_TOPS.find((round) => round * decade >= highest * (1 - 1e-9)) as number);
  const [farX, farY] = [camera.depthOf(1, 0) > 0 ? 1 : -1, camera.depthOf(0, 1) > 0 ? 1 : -1];
  const floorAxes = [
    floorAxis(chart.xAxis, chart.x, (along, across) => camera.at(along, -farY * across), width),
    floorAxis(chart.yAxis, chart.y, (along, across) => camera.at(-farX * across, along), width),
  ];
  const walls = HEIGHT_TICKS.map((z) => [
    camera.at(-farX, farY, z),
    camera.at(farX, farY, z),
    camera.at(farX, -farY, z),
  ]);
  const items = [
    { shapes: [...walls.map((points) => line(points, GRID)), ...floorAxes.flatMap(({ grid }) => grid)] },
    ...facetsOf(chart, camera, top),
    { shapes: [...floorAxes.flatMap(({ labels }) => labels), ...heightAxis(walls, chart.axis, top)] },
    colourScale([width / 2 - 110, 3], 220, REDS, chart.axis, [0, top]),
  ];
  return { option: pictureOf(items), width, height: camera.height };
}

function facetsOf({ x, y, xAxis, yAxis, axis, values }: SurfaceChart, camera: Camera, top: number): Item[] {
  const [across, along] = [placesOf(x), placesOf(y)];
  const span = (ends: readonly number[], { title, format }: Axis): [string, string] => {
    const texts = [Math.min(...ends), Math.max(...ends)].map((end) => formatValue(end, format));
    return [title, [...new Set(texts)].join(' to ')];
  };
  const facets = y.slice(1).flatMap((_, row) =>
    x.slice(1).map((_, column) => {
      const corners = [
        [column, row],
        [column + 1, row],
        [column + 1, row + 1],
        [column, row + 1],
      ];
      const heights = corners.map(([i, j]) => values[j][i]);
      const points = corners.map(([i, j]) => camera.at(across[i], along[j], values[j][i] / top));
      const fill = shade(REDS, Math.min(1, heights.reduce((sum, each) => sum + each) / (4 * top)));
      const style = { fill, stroke: '#3c1410', strokeOpacity: 0.3, lineWidth: 0.6, lineJoin: 'round' };
      return {
        depth: camera.depthOf(across[column] + across[column + 1], along[row] + along[row + 1]),
        shapes: [{ type: 'polygon', shape: { points }, style }],
        tip: () =>
          tip(span(heights, axis).join(': '), [
            span(x.slice(column, column + 2), xAxis),
            span(y.slice(row, row + 2), yAxis),
          ]),
      };
    }),
  );
  return facets.sort((a, b) => b.depth - a.depth);
}

/** `at` places a point of the floor: along the axis, and across it from the far edge at -1 to the near one at 1. */
function floorAxis(
  { title, format }: Axis,
  values: readonly number[],
  at: (along: number, across: number) => Point,
  width: number,
): { grid: object[]; labels: object[] } {
  const places = placesOf(values);
  const ticks = values.flatMap((value, index) =>
    Number.isInteger(Math.log2(value)) ? [{ text: formatShort(value, format), place: places[index] }] : [],
  );
  const [start, end, middle, centre] = [at(-1, 1), at(1, 1), at(0, 1), at(0, 0)];
  const [run, rise] = [end[0] - start[0], end[1] - start[1]];
  const length = Math.hypot(run, rise);
  const side = Math.sign(rise * (middle[0] - centre[0]) - run * (middle[1] - centre[1]));
  const [outX, outY] = [(side * rise) / length, (-side * run) / length];
  /** How far a text's box reaches away from the edge, from its centre. */
  const reach = (text: string): number => (Math.abs(outX) * widthOf(text) + Math.abs(outY) * LINE_HEIGHT) / 2;
  const outside = ([x, y]: Point, text: string, gap: number, style?: object): object => {
    const [distance, half] = [gap + reach(text), widthOf(text) / 2 + 2];
    return label(
      [Math.max(half, Math.min(width - half, x + outX * distance)), y + outY * distance],
      text,
      style,
    );
  };
  const widest = largest(ticks.map(({ text }) => widthOf(text)));
  const fitting = Math.max(Math.abs(run) / (widest + 12), Math.abs(rise) / (LINE_HEIGHT + 6));
  const shown = ticks.filter(
    (_, index) => index % Math.ceil(ticks.length / fitting) === 1 % Math.ceil(ticks.length / fitting),
  );
  const titleGap = 2 * LABEL_GAP + 2 * largest(shown.map(({ text }) => reach(text)));
  return {
    grid: ticks.map(({ place }) => line([at(place, -1), at(place, 1)], GRID)),
    labels: [
      line([start, end], FAINT_INK),
      ...shown.flatMap(({ text, place }) => {
        const [x, y] = at(place, 1);
        return [
          line(
            [
              [x, y],
              [x + 4 * outX, y + 4 * outY],
            ],
            FAINT_INK,
          ),
          outside([x, y], text, LABEL_GAP),
        ];
      }),
      outside(middle, title, titleGap, { fontWeight: 'bold' }),
    ],
  };
}

/** On the left end of the walls, unless the view is from so high that its labels would collide. */
function heightAxis(walls: readonly (readonly Point[])[], { format }: Axis, top: number): object[] {
  const ends = walls.map(([first, , last]) => (first[0] < last[0] ? first : last));
  if (ends[0][1] - ends[1][1] < LINE_HEIGHT) return [];
  const texts = ends.map(([x, y], tick) =>
    label([x - LABEL_GAP, y], formatShort(HEIGHT_TICKS[tick] * top, format), { align: 'right' }),
  );
  return [line(ends, FAINT_INK), ...texts];
}
