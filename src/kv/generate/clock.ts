import type { PRNG } from 'seedrandom';
import { MICROSECONDS } from '../requests.js';
import { gapSampler, type Sampler } from './samplers.js';
import type { Gaps, Workload } from './workload.js';

/** Gives requests their times. The first is at 0. */
export class Clock {
  private now = 0;
  private hourEnd = 0;
  private readonly hourLength: number;
  private readonly start: number;
  private readonly hours: readonly Gaps[];
  private readonly samplers: Sampler[] = [];
  private sampler: Sampler;

  constructor(
    { gaps, hourly }: Workload,
    private readonly random: PRNG,
  ) {
    this.hours = hourly?.gaps ?? [gaps as Gaps];
    this.start = hourly?.start ?? 0;
    this.hourLength = hourly ? hourly.seconds * MICROSECONDS : Number.MAX_SAFE_INTEGER;
    this.sampler = this.enterHour();
  }

  stamp(times: Float64Array, length: number): void {
    for (let index = 0; index < length; index++) {
      times[index] = this.now;
      if (this.now >= this.hourEnd) this.sampler = this.enterHour();
      this.now += this.sampler.at(this.random.int32());
    }
  }

  private enterHour(): Sampler {
    const passed = Math.floor(this.now / this.hourLength);
    const hour = (this.start + passed) % this.hours.length;
    this.hourEnd = (passed + 1) * this.hourLength;
    this.samplers[hour] ??= gapSampler(this.hours[hour]);
    return this.samplers[hour];
  }
}
