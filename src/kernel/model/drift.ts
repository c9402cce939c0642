import type { Affine, Bound, Condition } from '../program.js';
import type { Access, Nest, Step } from './plan.js';
import { combine, type Region } from './region.js';

/**
 * Says that, within a region, iterations of the pivot that lie `period` apart run the same statements equally
 * often and in the same order, with each reference displaced by a constant.
 */
export interface Drift {
  readonly period: number;
  /** One for each reference that may run in the region. */
  readonly moves: readonly Move[];
}

export interface Move {
  readonly access: Access;
  /** The displacement over one period, in each subscript and in the address. */
  readonly subscripts: readonly number[];
  readonly bytes: number;
  /** The largest power of two that divides all that the loops inside the pivot add to the address. */
  readonly grain: number;
}

const MAX_PERIOD = 4096;

/** Finds drifts, and remembers the answers that hold for any region. */
export class Drifts {
  private readonly ofBodies = new Map<Nest, Drift | undefined>();
  private readonly ofPrefixes = new Map<Nest, Drift | undefined>();

  constructor(private readonly lineBytes: number) {}

  /** Of all that the pivot runs. */
  ofBody(region: Region): Drift | undefined {
    return this.find(region, undefined, this.ofBodies);
  }

  /** Of one loop directly inside the pivot, as far as both of its runs go: where it ends may change freely. */
  ofPrefix(region: Region, nest: Nest): Drift | undefined {
    return this.find(region, nest, this.ofPrefixes);
  }

  /** True if `ofBody` has failed for a reason that no other region of this loop escapes. */
  isHopeless(nest: Nest): boolean {
    return this.ofBodies.has(nest) && this.ofBodies.get(nest) === undefined;
  }

  private find(
    region: Region,
    open: Nest | undefined,
    known: Map<Nest, Drift | undefined>,
  ): Drift | undefined {
    const key = open ?? region.pivot;
    if (known.has(key)) return known.get(key);
    let dependsOnRegion = false;
    let drift: Drift | undefined;
    for (let period = 1; period <= MAX_PERIOD; ) {
      const search = new Search(region, period, open, this.lineBytes);
      if (search.follow(open ? [open] : region.pivot.body, region.pivot))
        drift = { period, moves: search.moves };
      dependsOnRegion ||= search.dependsOnRegion;
      if (search.missingFactor === 1) break;
      period *= search.missingFactor;
    }
    if (!dependsOnRegion) known.set(key, drift);
    return drift;
  }
}

type Verdict = 'always' | 'never' | 'repeats' | 'changes';

/** Moves the pivot by one period, and follows that through the loops inside it. */
class Search {
  readonly moves: Move[] = [];
  dependsOnRegion = false;
  /** Above 1 if the search failed at a division that a period this many times longer makes exact. */
  missingFactor = 1;
  /** How far each counter moves, by depth. */
  private readonly shifts: number[];

  constructor(
    private readonly region: Region,
    period: number,
    private readonly open: Nest | undefined,
    private readonly lineBytes: number,
  ) {
    this.shifts = new Array<number>(region.pivot.depth).fill(0);
    this.shifts.push(period * region.pivot.loop.step);
  }

  follow(steps: readonly Step[], within: Nest): boolean {
    for (const step of steps) {
      if (step.kind === 'block') {
        for (const access of step.accesses) this.moves.push(this.moveOf(access));
      } else if (step.kind === 'nest') {
        if (!this.followNest(step, within)) return false;
      } else {
        const verdict = this.judge(step.condition, within);
        if (verdict === 'changes') return false;
        if (verdict !== 'never' && !this.follow(step.body, within)) return false;
        if (verdict !== 'always' && !this.follow(step.otherwise, within)) return false;
      }
    }
    return true;
  }

  private followNest(nest: Nest, within: Nest): boolean {
    const direction = Math.sign(nest.loop.step);
    const start = this.shiftOfEnd(nest, -direction, within);
    if (start === undefined) return false;
    if (nest !== this.open && this.shiftOfEnd(nest, direction, within) !== start) return false;
    this.shifts[nest.depth] = start;
    return this.follow(nest.body, nest);
  }

  /** Of the upper end if `side` is 1, and of the lower if it is -1. */
  private shiftOfEnd({ loop }: Nest, side: number, within: Nest): number | undefined {
    let bounds = side > 0 ? loop.upper : loop.lower;
    if (!this.moveTogether(bounds)) {
      bounds = this.binding(bounds, side, within);
      if (!this.moveTogether(bounds)) return undefined;
    }
    const { divisor } = bounds[0];
    const shift = this.shiftOf(bounds[0]);
    if (shift % divisor === 0) return shift / divisor;
    this.missingFactor = divisor / greatestCommonDivisor(shift, divisor);
    return undefined;
  }

  private moveTogether(bounds: readonly Bound[]): boolean {
    const [first] = bounds;
    return bounds.every(
      (bound) => this.shiftOf(bound) * first.divisor === this.shiftOf(first) * bound.divisor,
    );
  }

  /** Leaves out the bounds that another is at least as strict as, all over the region. */
  private binding(bounds: readonly Bound[], side: number, within: Nest): Bound[] {
    this.dependsOnRegion = true;
    const kept = [...bounds];
    for (let index = kept.length - 1; index >= 0; index--) {
      const bound = kept[index];
      const isSlack = kept.some(
        (other, position) =>
          position !== index &&
          this.region.least(combine(bound, side * other.divisor, other, -side * bound.divisor), within) >= 0,
      );
      if (isSlack) kept.splice(index, 1);
    }
    return kept;
  }

  private judge(condition: Condition, within: Nest): Verdict {
    if (condition.every((forms) => forms.every((form) => this.shiftOf(form) === 0))) return 'repeats';
    this.dependsOnRegion = true;
    const alternatives = condition.map((forms) => {
      const verdicts = forms.map((form): Verdict => {
        if (this.region.least(form, within) >= 0) return 'always';
        if (this.region.greatest(form, within) < 0) return 'never';
        return this.shiftOf(form) === 0 ? 'repeats' : 'changes';
      });
      return firstAmong(verdicts, ['never', 'changes', 'repeats']) ?? 'always';
    });
    return firstAmong(alternatives, ['always', 'changes', 'repeats']) ?? 'never';
  }

  private moveOf(access: Access): Move {
    const inner = access.address.coefficients.slice(this.region.pivot.depth + 1);
    return {
      access,
      subscripts: access.reference.subscripts.map((subscript) => this.shiftOf(subscript)),
      bytes: this.shiftOf(access.address),
      grain: inner.reduce((grain, bytes) => greatestCommonDivisor(grain, bytes), this.lineBytes),
    };
  }

  private shiftOf({ coefficients }: Affine): number {
    return coefficients.reduce((sum, coefficient, depth) => sum + coefficient * this.shifts[depth], 0);
  }
}

function firstAmong(verdicts: readonly Verdict[], ranking: readonly Verdict[]): Verdict | undefined {
  return ranking.find((verdict) => verdicts.includes(verdict));
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestCommonDivisor(b, a % b);
}

/** The fewest iterations over which every reference moves by whole lines. */
export function linePeriodOf({ period, moves }: Drift, lineBytes: number): number {
  return (
    (period * lineBytes) / moves.reduce((grain, move) => greatestCommonDivisor(grain, move.bytes), lineBytes)
  );
}

/** How many iterations in a row, from the one that `counters` is at, touch the same lines in the same order. */
export function identicalIterations(drift: Drift, pivot: Nest, counters: Float64Array): number {
  if (drift.period > 1) return 1;
  let iterations = Infinity;
  for (const { access, bytes, grain } of drift.moves) {
    if (bytes === 0) continue;
    if (Math.abs(bytes) >= grain) return 1;
    let address = access.address.constant;
    for (let depth = 0; depth <= pivot.depth; depth++) {
      address += access.address.coefficients[depth] * counters[depth];
    }
    const offset = address - Math.floor(address / grain) * grain;
    const room = bytes > 0 ? grain - 1 - offset : offset;
    iterations = Math.min(iterations, Math.floor(room / Math.abs(bytes)) + 1);
  }
  return iterations;
}
