// A report as plain data. It travels to the browser as JSON, and no text in it is ever read as markup.

export interface Page {
  readonly title: string;
  readonly subtitle: string;
  readonly sections: readonly Section[];
}

export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
}

export type Block = Chart | Table | Figures | Text | Choice;
export type Chart = BarChart | LineChart | HeatChart | SurfaceChart | MeshChart | HierarchyChart;

/** `percent` and `change` are given as fractions; `change` is shown with its sign. */
export type Format = 'count' | 'decimal' | 'percent' | 'change' | 'bytes';

/** Null where there is no value. It is never drawn as 0. */
export type Value = number | null;

export interface Axis {
  /** With the unit. */
  readonly title: string;
  readonly format: Format;
  /** Of base 2. Bars ignore it. */
  readonly log?: boolean;
  readonly max?: number;
}

/** A place in the palette, or one of two roles that look the same everywhere. */
export type Look = number | 'bound' | 'baseline';

export interface Series {
  /** Empty for a single series that the axis names. */
  readonly name: string;
  readonly values: readonly Value[];
  /** The least and the greatest of what each value stands for, drawn as whiskers. */
  readonly ranges?: readonly (readonly [number, number] | null)[];
  /** In a line chart with points: a small text beside each. */
  readonly labels?: readonly string[];
  /** By default its place in the chart. */
  readonly look?: Look;
}

interface Card {
  readonly title: string;
  readonly caption?: string;
  /** It shares its row of the page with no other, and is exported for two columns of a paper. */
  readonly wide?: boolean;
}

export interface BarChart extends Card {
  readonly kind: 'bars';
  readonly categoryTitle: string;
  readonly categories: readonly string[];
  readonly axis: Axis;
  readonly series: readonly Series[];
  /** For a single series: the look of each bar. */
  readonly looks?: readonly Look[];
  readonly stacked?: boolean;
  /** Labels that are numbers are then thinned out to fit, and others slanted. */
  readonly upright?: boolean;
}

export interface LineChart extends Card {
  readonly kind: 'lines';
  readonly xAxis: Axis;
  /** Ascending. */
  readonly x: readonly number[];
  readonly axis: Axis;
  readonly series: readonly Series[];
  /** Under `steps` a value holds from the x before it, or 0, up to its own. `areas` are stacked. */
  readonly marks: 'line' | 'line and points' | 'points' | 'steps' | 'areas';
  /** Dashed upright lines. */
  readonly markers?: readonly { readonly x: number; readonly label: string }[];
}

/** A row of colours for each series, where there are too many for lines. Cells span as `steps` do. */
export interface HeatChart extends Omit<LineChart, 'kind' | 'marks' | 'markers'> {
  readonly kind: 'heat';
  readonly rowTitle: string;
}

/** Heights over two logarithmic axes, which the reader can turn. */
export interface SurfaceChart extends Card {
  readonly kind: 'surface';
  readonly xAxis: Axis;
  readonly yAxis: Axis;
  /** Each ascending, positive, and at least two. The powers of two among them are labelled. */
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly axis: Axis;
  /** A row for each y. None is negative. */
  readonly values: readonly (readonly number[])[];
}

export interface MeshChart extends Card {
  readonly kind: 'mesh';
  readonly columns: number;
  /** Row by row. */
  readonly tiles: readonly { readonly label: string; readonly detail: string; readonly value: Value }[];
  /** What the tiles' labels mean, in one short line. */
  readonly key: string;
  readonly tileAxis: Axis;
  readonly links: readonly { readonly from: number; readonly to: number; readonly value: number }[];
  readonly linkAxis: Axis;
}

export type Lane = 'left' | 'right' | 'both';

export interface HierarchyChart extends Card {
  readonly kind: 'hierarchy';
  readonly boxes: readonly {
    readonly name: string;
    readonly facts: readonly string[];
    readonly row: number;
    readonly lane: Lane;
  }[];
  /** Downward, between two boxes given by their places in the list. */
  readonly arrows: readonly {
    readonly from: number;
    readonly to: number;
    readonly lane: Lane;
    readonly traffic: readonly (readonly [count: number, what: string])[];
  }[];
}

/** A cell with its own text still sorts by its value. */
export type Cell = string | Value | { readonly text: string; readonly value: number };

export interface Table extends Card {
  readonly kind: 'table';
  /** A column without a format holds text. */
  readonly columns: readonly { readonly title: string; readonly format?: Format }[];
  readonly rows: readonly (readonly Cell[])[];
}

export interface Figures {
  readonly kind: 'figures';
  readonly figures: readonly { readonly label: string; readonly text: string }[];
}

export interface Text {
  readonly kind: 'heading' | 'note' | 'warning' | 'code';
  readonly text: string;
}

/** A menu that shows one of its options, at first the first. */
export interface Choice {
  readonly kind: 'choice';
  readonly label: string;
  readonly options: readonly { readonly name: string; readonly blocks: readonly Block[] }[];
}
