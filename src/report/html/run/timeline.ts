import type { Result, Sample } from '../../../run/result/result.js';
import { sum } from '../../../support/collections.js';
import { chunks } from '../blocks.js';
import type { Axis, Value } from '../page.js';
import { isTimed } from './facts.js';

/** About one for every two pixels of a chart. */
const MAX_INTERVALS = 300;

type Read = (sample: Sample) => number;

/** A run's samples along cycles, or in functional mode along instructions. */
export class Timeline {
  readonly xAxis: Axis;
  /** Where each interval ends. */
  readonly x: readonly number[];
  readonly caption: string | undefined;
  private readonly intervals: Sample[][] = [];

  constructor(result: Result, samples: readonly Sample[]) {
    const unit = isTimed(result) ? 'cycles' : 'instructions';
    const joined = Math.ceil(samples.length / MAX_INTERVALS);
    const x: number[] = [];
    let waiting: Sample[] = [];
    for (const chunk of chunks(samples, joined)) {
      waiting.push(...chunk);
      const length = sum(chunk.map((sample) => sample[unit]));
      // An interval of no length could not be seen, so its events count with a neighbour's.
      if (length === 0) continue;
      x.push((x.at(-1) ?? 0) + length);
      this.intervals.push(waiting);
      waiting = [];
    }
    this.intervals.at(-1)?.push(...waiting);
    this.x = x;
    this.xAxis = { title: unit === 'cycles' ? 'Time (cycles)' : 'Instructions, all cores', format: 'count' };
    this.caption = joined > 1 ? `Each step joins ${joined} samples.` : undefined;
  }

  /** In each interval, the sum of `part` for each `per` of the sum of `whole`. */
  rates(part: Read, whole: Read, per = 1): Value[] {
    return this.intervals.map((samples) => {
      const total = sum(samples.map(whole));
      return total === 0 ? null : (per * sum(samples.map(part))) / total;
    });
  }

  /** At the end of each interval. */
  states(read: Read): number[] {
    return this.intervals.map((samples) => read(samples[samples.length - 1]));
  }
}

export function timelineOf(result: Result): Timeline | undefined {
  const timeline = result.samples?.length ? new Timeline(result, result.samples) : undefined;
  return timeline?.x.length ? timeline : undefined;
}
