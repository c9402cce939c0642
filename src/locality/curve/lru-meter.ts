import { formatNumber, formatSize } from '../../support/units.js';
import type { Programs } from '../../trace/merge.js';
import { withRoom } from '../lines/arrays.js';
import { pcNamer } from '../lines/pc-names.js';
import { type LineBatch, type LineReader, NO_PC } from '../lines/reader.js';
import { COLD, DistanceHistogram } from '../stack/histogram.js';
import { LruStack } from '../stack/lru.js';
import { NOT_SAMPLED, SampledStack } from '../stack/sampled.js';
import { absoluteError, relativeError, ScaleStack } from '../stack/scale.js';
import { Breakdown } from './breakdown.js';
import { kneesOf } from './knees.js';
import { type Curve, EXACT, type Findings, type Meter } from './meters.js';
import type { ReuseHistogram } from './result.js';
import type { CurveSettings } from './settings.js';
import { powersOfTwo, sizesThrough } from './sizes.js';
import { smithMisses } from './smith.js';
import { Steps } from './steps.js';

/** Sampled distances keep this many leading bits, so that their histogram has a fixed size. */
const PRECISION_BITS = 14;
const LONGEST_DISTANCE = 2 ** 31 - 1;
/** A cache that holds fewer sampled lines than this is measured badly. */
const LEAST_SAMPLED_LINES = 64;

/** What the exact and the approximate ways to measure reuse distance share. */
export abstract class LruMeter implements Meter {
  protected readonly histogram = new DistanceHistogram();
  private readonly byThread: Breakdown | null;
  private readonly byPc: Breakdown | null;
  protected readonly breaksDown: boolean;

  constructor(
    private readonly programs: Programs,
    protected readonly reader: LineReader,
    protected readonly settings: CurveSettings,
  ) {
    this.byThread = settings.by?.includes('thread') ? new Breakdown() : null;
    this.byPc = settings.by?.includes('pc') ? new Breakdown() : null;
    this.breaksDown = this.byThread !== null || this.byPc !== null;
  }

  abstract add(batch: LineBatch): void;
  protected abstract method(): string;

  /** How many distinct lines there were. */
  get lines(): number {
    return Math.round(this.histogram.cold);
  }

  finish(): Findings {
    const { line, ways } = this.settings;
    const { accesses } = this.reader;
    const steps = this.steps();
    const curves: Curve[] = [
      { policy: 'lru', method: this.method(), at: (lines) => ({ misses: steps.missesAt(lines) }) },
    ];
    if (ways !== undefined) {
      curves.push({
        policy: 'smith',
        method: `Smith's estimate for ${ways}-way LRU`,
        at: (lines) => (lines % ways === 0 ? { misses: smithMisses(steps, lines / ways, ways) } : undefined),
      });
    }
    const knees = kneesOf(steps).map(({ lines, missesBefore, missesAfter }) => ({
      size: lines * line,
      missRateBefore: missesBefore / accesses,
      missRateAfter: missesAfter / accesses,
    }));
    const lacksPcs = this.byPc !== null && this.reader.pcs.count === 0;
    return {
      curves,
      details: { knees, histogram: histogramOf(steps, accesses), ...this.breakdowns() },
      warnings: lacksPcs ? ['no access has a PC, so there are no histograms by PC'] : [],
    };
  }

  protected steps(): Steps {
    return new Steps(this.histogram);
  }

  protected breakDown({ threads, pcs }: LineBatch, index: number, distance: number, weight: number): void {
    this.byThread?.add(threads[index], distance, weight);
    if (pcs[index] !== NO_PC) this.byPc?.add(pcs[index], distance, weight);
  }

  private breakdowns(): Findings['details'] {
    const { reader, byThread, byPc } = this;
    const nameOf = pcNamer(this.programs, reader.pcs);
    return {
      ...(byThread && {
        threads: reader.threads
          .map((origin, index) => ({ ...origin, ...byThread.histogramOf(index) }))
          .filter(({ accesses }) => accesses > 0)
          .sort((a, b) => a.program - b.program || a.thread - b.thread),
      }),
      ...(byPc && {
        pcs: Array.from({ length: reader.pcs.count }, (_, pc) => ({ ...nameOf(pc), ...byPc.histogramOf(pc) }))
          .filter(({ accesses }) => accesses > 0)
          .sort((a, b) => b.accesses - a.accesses),
      }),
    };
  }
}

function histogramOf(steps: Steps, accesses: number): ReuseHistogram {
  const sizes =
    steps.sizes.length === 0 ? [] : sizesThrough(powersOfTwo, steps.sizes[steps.sizes.length - 1]);
  const misses = [accesses, ...sizes.map((size) => Math.round(steps.missesAt(size)))];
  return {
    accesses,
    compulsory: misses[sizes.length],
    reuses: sizes.map((_, power) => misses[power] - misses[power + 1]),
  };
}

/** Looks at every access: exactly, or within a bound. */
class WholeMeter extends LruMeter {
  private readonly stack = stackFor(this.settings);
  private distances = new Int32Array(0);

  add(batch: LineBatch): void {
    const { lines, length } = batch;
    this.distances = withRoom(this.distances, length);
    const { stack, distances } = this;
    stack.accessAll(lines, length, distances);
    this.histogram.addAll(distances, length);
    if (this.breaksDown) for (let i = 0; i < length; i++) this.breakDown(batch, i, distances[i], 1);
  }

  protected method(): string {
    const { relativeError: share, absoluteError: lines } = this.settings;
    if (share !== undefined) return `distances short by at most ${Number((100 * share).toPrecision(6))}%`;
    return lines === undefined ? EXACT : `distances short by at most ${formatNumber(lines)} lines`;
  }
}

function stackFor(settings: CurveSettings): LruStack | ScaleStack {
  if (settings.relativeError !== undefined) return new ScaleStack(relativeError(settings.relativeError));
  if (settings.absoluteError !== undefined) return new ScaleStack(absoluteError(settings.absoluteError));
  return new LruStack();
}

class SampledMeter extends LruMeter {
  private readonly stack = new SampledStack(this.settings.sampleLines as number, this.settings.seed ?? 1);

  add(batch: LineBatch): void {
    const { stack, histogram } = this;
    const { low, high, programs, length } = batch;
    for (let i = 0; i < length; i++) {
      const found = stack.access(low[i], high[i], programs[i]);
      if (found === NOT_SAMPLED) continue;
      const distance = found === COLD ? COLD : Math.min(found * stack.weight, LONGEST_DISTANCE) | 0;
      const dropped = found === COLD ? 0 : Math.max(0, 32 - PRECISION_BITS - Math.clz32(distance));
      histogram.add((dropped << (PRECISION_BITS - 1)) + (distance >> dropped), stack.weight);
      if (this.breaksDown) this.breakDown(batch, i, distance, stack.weight);
    }
  }

  override finish(): Findings {
    const findings = super.finish();
    const { line, sizes } = this.settings;
    const least = powersOfTwo(LEAST_SAMPLED_LINES * this.stack.weight - 1) * line;
    if (this.stack.weight === 1 || (Array.isArray(sizes) && sizes.every((size) => size >= least)))
      return findings;
    const warning = `a cache under ${formatSize(least)} holds few of the sampled lines, so its figure is rough; sample more`;
    return { ...findings, warnings: [...(findings.warnings ?? []), warning] };
  }

  protected method(): string {
    return `estimated from a sample of 1 line in ${Number(this.stack.weight.toPrecision(3))}`;
  }

  protected override steps(): Steps {
    const steps = new Steps(this.histogram, (index) => {
      const dropped = Math.max(0, (index >> (PRECISION_BITS - 1)) - 1);
      return (index - (dropped << (PRECISION_BITS - 1))) * 2 ** dropped;
    });
    // A busy line in the sample can stand for more accesses than there were.
    steps.misses.set(steps.misses.map((misses) => Math.min(misses, this.reader.accesses)));
    return steps;
  }
}

export function lruMeter(programs: Programs, reader: LineReader, settings: CurveSettings): LruMeter {
  return new (settings.sampleLines === undefined ? WholeMeter : SampledMeter)(programs, reader, settings);
}
