import type { Affine } from '../program.js';
import type { Nest } from './plan.js';

/** Each min or max in a bound doubles the substitutions to try. Past this many, only the first is tried. */
const MAX_SUBSTITUTIONS = 256;

/**
 * Some consecutive iterations of one loop, the pivot, with all that they run; the loops around it stand still.
 * It bounds affine forms by substituting loop bounds from the inside out. A bound is safe, but not always tight.
 */
export class Region {
  private readonly low: number;
  private readonly high: number;
  private substitutions = 0;

  constructor(
    readonly pivot: Nest,
    private readonly counters: Float64Array,
    from: number,
    to: number,
  ) {
    this.low = Math.min(from, to);
    this.high = Math.max(from, to);
  }

  /** All the iterations of a loop that no other encloses. */
  static ofAll(outermost: Nest): Region {
    const none = new Float64Array();
    const start = outermost.start(none);
    return new Region(outermost, none, start, start + (outermost.iterations(none) - 1) * outermost.loop.step);
  }

  /** The form is in the counters of `within`, which is the pivot or inside it, and of the loops around that. */
  greatest(form: Affine, within: Nest): number {
    this.substitutions = 0;
    return this.maximize(form, 1, within);
  }

  least(form: Affine, within: Nest): number {
    this.substitutions = 0;
    return -this.maximize(form, -1, within);
  }

  private maximize(form: Affine, sign: number, within: Nest): number {
    const { coefficients } = form;
    let nest = within;
    while (nest !== this.pivot && coefficients[nest.depth] === 0) nest = nest.parent as Nest;
    const factor = sign * coefficients[nest.depth];
    if (nest === this.pivot) {
      let value = form.constant;
      for (let depth = 0; depth < nest.depth; depth++) value += coefficients[depth] * this.counters[depth];
      return sign * value + factor * (factor > 0 ? this.high : this.low);
    }
    const parent = nest.parent as Nest;
    const side = Math.sign(factor);
    let best = Infinity;
    for (const bound of factor > 0 ? nest.loop.upper : nest.loop.lower) {
      if (bound.divisor === 1) {
        best = Math.min(best, this.maximize(combine(bound, factor, form, sign), 1, parent));
      } else {
        const counter = Math.floor((side * this.maximize(bound, side, parent)) / bound.divisor);
        best = Math.min(best, factor * counter + this.maximize(form, sign, parent));
      }
      if (++this.substitutions > MAX_SUBSTITUTIONS) break;
    }
    return best;
  }
}

/** a * first + b * second, in the counters of `first`. */
export function combine(first: Affine, a: number, second: Affine, b: number): Affine {
  return {
    constant: a * first.constant + b * second.constant,
    coefficients: first.coefficients.map((value, depth) => a * value + b * second.coefficients[depth]),
  };
}
