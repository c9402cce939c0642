import { LIMITS } from '../limits.js';
import type { Affine, Bound, Condition, Loop } from '../program.js';
import { counterForm, scaled, someNegative, sumOf } from './forms.js';
import { combine, isSatisfiable, type Row, TooHard } from './omega.js';

export type LoopRange = Pick<Loop, 'lower' | 'upper' | 'step'>;

/** "The counter at `depth` is at least the bound", as a form that is zero or more. */
export function fromLower(bound: Bound, depth: number): Affine {
  return sumOf(bound.divisor, counterForm(depth), -1, scaled(bound, 1, 1 - bound.divisor));
}

export function fromUpper(bound: Bound, depth: number): Affine {
  return sumOf(1, bound, -bound.divisor, counterForm(depth));
}

/** The exact set of values that the counters take at some place in a kernel: a union of integer polyhedra. */
export class Domain {
  static readonly TOP = new Domain([], 1, [[]]);

  private constructor(
    /** The column of each counter. Other columns serve to express steps. */
    private readonly columns: readonly number[],
    private readonly width: number,
    private readonly cases: readonly (readonly Row[])[],
  ) {
    if (cases.length > LIMITS.pieces) throw new TooHard();
  }

  get depth(): number {
    return this.columns.length;
  }

  get isEmpty(): boolean {
    return this.cases.length === 0;
  }

  /** With one more counter, which may have any value. */
  widened(): Domain {
    return new Domain([...this.columns, this.width], this.width + 1, this.cases);
  }

  inside({ lower, upper, step }: LoopRange): Domain {
    const { depth } = this;
    const bounds = [
      ...lower.map((bound) => fromLower(bound, depth)),
      ...upper.map((bound) => fromUpper(bound, depth)),
    ];
    const range = this.widened().where([bounds]);
    if (Math.abs(step) === 1) return range;

    // The counter less some number of steps is the start: within all the bounds of its end, and on one of them.
    const trips = range.width;
    const atStart = (form: Affine): Row => {
      const row = range.rowOf(form);
      return [...row, -step * row[range.columns[depth]]];
    };
    const starts = step > 0 ? lower : upper;
    const rows = starts.map((bound) => atStart((step > 0 ? fromLower : fromUpper)(bound, depth)));
    const forward = Array.from({ length: trips + 1 }, (_, column) => (column === trips ? 1 : 0));
    const onOne = rows.map((row, index) => [
      forward,
      ...rows,
      combine(-1, row, starts[index].divisor - 1, [1]),
    ]);
    return new Domain(range.columns, trips + 1, range.cases).restricted(onOne);
  }

  where(condition: Condition): Domain {
    return this.restricted(condition.map((forms) => forms.map((form) => this.rowOf(form))));
  }

  unless(condition: Condition): Domain {
    return condition.reduce((domain: Domain, forms) => domain.where(someNegative(forms)), this);
  }

  /** Whether all the forms are zero or more at some point. */
  allows(...forms: readonly Affine[]): boolean {
    const rows = forms.map((form) => this.rowOf(form));
    return this.cases.some((known) => isSatisfiable([...known, ...rows]));
  }

  /** Whether the form is zero or more at every point. */
  ensures(form: Affine): boolean {
    return !this.allows(scaled(form, -1, -1));
  }

  /** The domain must be bounded and not empty. */
  greatest(form: Affine): number {
    const reaches = (value: number): boolean => this.allows(scaled(form, 1, -value));
    let low = 0;
    let high = 1;
    if (reaches(0)) while (reaches(high)) [low, high] = [high, 2 * high];
    else for ([low, high] = [-1, 0]; !reaches(low); ) [low, high] = [2 * low, low];
    while (high - low > 1) {
      const middle = low + Math.floor((high - low) / 2);
      if (reaches(middle)) low = middle;
      else high = middle;
    }
    return low;
  }

  least(form: Affine): number {
    return 0 - this.greatest(scaled(form, -1));
  }

  /** All pairs of a point of this and a point of the other, whose counters come after these. */
  times(other: Domain): Domain {
    const shift = this.width - 1;
    const moved = (row: Row): Row => [row[0], ...new Array<number>(shift).fill(0), ...row.slice(1)];
    return new Domain(
      [...this.columns, ...other.columns.map((column) => column + shift)],
      other.width + shift,
      this.cases.flatMap((own) => other.cases.map((rows) => [...own, ...rows.map(moved)])),
    );
  }

  private restricted(alternatives: readonly (readonly Row[])[]): Domain {
    const cases = this.cases.flatMap((known) => alternatives.map((rows) => [...known, ...rows]));
    if (cases.length > LIMITS.pieces) throw new TooHard();
    return new Domain(this.columns, this.width, cases.filter(isSatisfiable));
  }

  private rowOf(form: Affine): Row {
    const row = new Array<number>(this.width).fill(0);
    row[0] = form.constant;
    for (const [depth, column] of this.columns.entries()) row[column] = form.coefficients[depth] ?? 0;
    return row;
  }
}
