import { Head, Hint } from '../../trace/batch.js';
import { hintOf } from '../../trace/records.js';
import { withRoom } from '../lines/arrays.js';
import type { LineBatch, LineReader } from '../lines/reader.js';
import { Recording } from '../lines/recording.js';
import { DistanceHistogram } from '../stack/histogram.js';
import { LruMruStack } from '../stack/lru-mru.js';
import { MruStack } from '../stack/mru.js';
import { optDistances } from '../stack/opt.js';
import type { CurveResult, CurveRow } from './result.js';
import { type SizeAfter, sizesThrough } from './sizes.js';
import { Steps } from './steps.js';

export interface Curve {
  readonly policy: CurveRow['policy'];
  readonly method: string;
  /** Undefined at a size that the method cannot have. */
  at(lines: number): Pick<CurveRow, 'misses' | 'fillTime' | 'interMissTime'> | undefined;
}

export interface Findings {
  readonly curves: readonly Curve[];
  readonly details?: Pick<CurveResult, 'knees' | 'histogram' | 'threads' | 'pcs' | 'footprint'>;
  readonly warnings?: readonly string[];
}

/** Measures one policy during the pass. */
export interface Meter {
  add(batch: LineBatch): void;
  finish(): Findings;
}

export const EXACT = 'exact';

function exactCurve(policy: CurveRow['policy'], histogram: DistanceHistogram): Curve {
  const steps = new Steps(histogram);
  return { policy, method: EXACT, at: (lines) => ({ misses: steps.missesAt(lines) }) };
}

/** Exact at the sizes of the series. */
export function optMeter(reader: LineReader, sizeAfter: SizeAfter): Meter {
  const recording = new Recording();
  return {
    add: ({ lines, length }) => recording.add(lines, length),
    finish() {
      const { count } = reader.lines;
      const sizes = sizesThrough(sizeAfter, count).filter((size) => size < count);
      return { curves: [exactCurve('opt', optDistances(recording.values, count, sizes))] };
    },
  };
}

export function mruMeter(): Meter {
  const stack = new MruStack();
  let distances = new Int32Array(0);
  const histogram = new DistanceHistogram();
  return {
    add({ lines, length }) {
      distances = withRoom(distances, length);
      stack.accessAll(lines, length, distances);
      histogram.addAll(distances, length);
    },
    finish: () => ({ curves: [exactCurve('mru', histogram)] }),
  };
}

/** Exact at the sizes of the series. An access with `evict-me` is an MRU access. */
export function lruMruMeter(reader: LineReader, sizeAfter: SizeAfter): Meter {
  const stack = new LruMruStack(sizeAfter);
  const histogram = new DistanceHistogram();
  let hasOtherHints = false;
  return {
    add({ lines, heads, length }) {
      stack.prefetch(lines, length);
      for (let i = 0; i < length; i++) {
        const isMru = hintOf(heads[i]) === Hint.EvictMe;
        if (!isMru && (heads[i] & Head.HintMask) !== 0) hasOtherHints = true;
        histogram.add(stack.access(lines[i], isMru));
      }
    },
    finish: () => ({
      curves: [exactCurve('lru-mru', histogram)],
      warnings: [
        ...(reader.hasHints ? [] : ['no access has the hint evict-me, so lru-mru is the same as lru']),
        ...(hasOtherHints
          ? ['lru-mru follows only evict-me, and takes accesses with other hints as plain']
          : []),
      ],
    }),
  };
}
