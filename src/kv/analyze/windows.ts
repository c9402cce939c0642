import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import { formatSpan, type Span } from './span.js';

const MAX_WINDOWS = 10_000;
const USUAL_WINDOWS = 120;
const MINUTE = 60e6;
const HOUR = 60 * MINUTE;
/** Those of Atikoglu et al., Figure 6. */
const PAPERS_WINDOWS = [5 * MINUTE, HOUR];

/** How many different keys the gets of each window ask for. */
export interface UniqueKeys extends Span {
  /** Keys as a share of gets, over all windows but an unfinished last one. */
  readonly share: number;
  readonly gets: readonly number[];
  readonly keys: readonly number[];
}

/** Two lengths that suit a trace whose clock ends at `extent`, in ticks no finer than `tick`. */
export function usualWindows({ amount: extent, unit }: Span, tick: number): Span[] {
  const spans = (amounts: readonly number[]): Span[] => amounts.map((amount) => ({ amount, unit }));
  if (unit === 'microseconds' && extent >= 2 * HOUR && extent < MAX_WINDOWS * PAPERS_WINDOWS[0]) {
    return spans(PAPERS_WINDOWS);
  }
  let amount = tick;
  while (extent / amount > USUAL_WINDOWS) amount *= 10;
  return spans(extent >= 10 * amount ? [amount, 10 * amount] : [amount]);
}

export class WindowCounts {
  readonly isTimed: boolean;
  private readonly gets: Float64Array;
  private readonly keys: Float64Array;

  /** `end` is the last reading of the window's own clock, which starts at 0 and moves by `tick`. */
  constructor(
    private readonly span: Span,
    private readonly end: number,
    private readonly tick: number,
  ) {
    const windows = Math.floor(end / span.amount) + 1;
    if (windows > MAX_WINDOWS) {
      throw new InputError(
        `--window: found ${formatSpan(span)}, which makes ${formatNumber(windows)} windows; expected at most ${formatNumber(MAX_WINDOWS)}`,
      );
    }
    this.isTimed = span.unit === 'microseconds';
    this.gets = new Float64Array(windows);
    this.keys = new Float64Array(windows);
  }

  /** A get at `now` of a key whose previous get was at `before`, or never if that is negative. */
  add(now: number, before: number): void {
    const { amount } = this.span;
    const window = Math.floor(now / amount);
    this.gets[window]++;
    if (before < window * amount) this.keys[window]++;
  }

  result(): UniqueKeys {
    const finished = Math.floor((this.end + this.tick) / this.span.amount);
    const sum = (counts: Float64Array, windows: number): number =>
      counts.subarray(0, windows).reduce((total, count) => total + count, 0);
    const counted = sum(this.gets, finished) > 0 ? finished : this.gets.length;
    const share = sum(this.keys, counted) / sum(this.gets, counted);
    return { ...this.span, share, gets: [...this.gets], keys: [...this.keys] };
  }
}
