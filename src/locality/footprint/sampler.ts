// Footprint sampling: Xiang et al., HOTL, section 3.
import { Random } from '../../machine/random.js';
import { grown } from '../../support/collections.js';
import { ABSENT, LineTable } from '../../support/line-table.js';
import { binOf, startOf } from './bins.js';
import { Footprint, type FootprintPoints } from './footprint.js';
import { FootprintMeter } from './meter.js';

export interface Sampling {
  /** The share of the accesses to measure: above 0, and at most 1. */
  readonly rate: number;
  /** The largest cache of interest, in lines. Memory is in proportion to it. */
  readonly largest: number;
  readonly seed?: number;
}

/** A sample that ended as the largest cache filled would hold a single window of that footprint. */
const FILLS_PER_SAMPLE = 2;
/** Keeps the cost of converting a sample below that of measuring it. */
const LEAST_SAMPLE_LINES = 4096;
const CHUNK = 4096;
const JITTER_STEPS = 1024;

/** The mean of the samples' footprints. It answers for caches up to `Sampling.largest`. */
export class SampledFootprint extends Footprint {
  constructor(
    points: FootprintPoints,
    private readonly missRates: Float64Array,
    readonly samples: number,
    readonly sampledAccesses: number,
  ) {
    super(points);
  }

  /** The mean of the samples' own miss ratios, which keeps a program's phases apart. */
  override missRate(lines: number): number {
    const bin = binOf(lines);
    if (bin >= this.missRates.length) throw new RangeError(`the samples are too short for ${lines} lines`);
    return this.missRates[bin];
  }

  override interMissTime(lines: number): number {
    return 1 / this.missRate(lines);
  }
}

/**
 * Measures until a sample has filled the largest cache twice, then skips accesses without looking at them. A
 * program with less data than that is a single sample.
 */
export class FootprintSampler {
  private readonly sampleLines: number;
  private readonly random: Random;
  private readonly numbered = new Int32Array(CHUNK);
  private table = new LineTable(2);
  private meter = new FootprintMeter();
  private toSkip = 0;
  private accesses = 0;
  private samples = 0;
  private sampledAccesses = 0;
  /** The last finished sample. It stands for the accesses from its start to that of the next. */
  private finished: Footprint | undefined;
  private weighed = 0;
  /** Sums over the samples, by the bin of the cache size and of the window. */
  private readonly misses: Float64Array;
  private volumes = new Float64Array(1);

  constructor(private readonly sampling: Sampling) {
    this.sampleLines = Math.max(LEAST_SAMPLE_LINES, FILLS_PER_SAMPLE * sampling.largest);
    this.random = new Random(sampling.seed ?? 1, 'footprint');
    this.misses = new Float64Array(binOf(sampling.largest) + 1);
  }

  /** Takes the first `count` lines, each as its two halves. */
  add(low: Int32Array, high: Int32Array, count: number): void {
    for (let at = 0; at < count; ) {
      if (this.toSkip === 0) this.weighFinished();
      const taken =
        this.toSkip > 0
          ? Math.min(this.toSkip, count - at)
          : this.measure(low, high, at, Math.min(count, at + CHUNK));
      at += taken;
      this.accesses += taken;
      if (this.toSkip > 0) this.toSkip -= taken;
      else if (this.table.size === this.sampleLines) this.endSample();
    }
  }

  /** Call it once, after at least one access. */
  footprint(): SampledFootprint {
    if (this.meter.accesses > 0) this.endSample();
    this.weighFinished();
    const { accesses } = this;
    const points = {
      accesses,
      windows: Array.from(this.volumes, (_, bin) => startOf(bin)),
      footprints: Array.from(this.volumes, (volume) => volume / accesses),
    };
    const missRates = this.misses.map((misses) => misses / accesses);
    return new SampledFootprint(points, missRates, this.samples, this.sampledAccesses);
  }

  /** Returns how many accesses it took before the sample was full. */
  private measure(low: Int32Array, high: Int32Array, from: number, to: number): number {
    const { table, numbered, sampleLines } = this;
    let at = from;
    for (; at < to && table.size < sampleLines; at++) {
      let entry = table.find(low[at], high[at]);
      if (entry === ABSENT) {
        entry = table.add(low[at], high[at]);
        table.words[entry + 2] = table.size - 1;
      }
      numbered[at - from] = table.words[entry + 2];
    }
    this.meter.add(numbered, at - from, table.size);
    return at - from;
  }

  private endSample(): void {
    const { accesses } = this.meter;
    this.finished = this.meter.footprint();
    this.samples++;
    this.sampledAccesses += accesses;
    // Even pauses could keep step with a loop, and show the same part of it every time.
    const jitter = 0.5 + this.random.below(JITTER_STEPS + 1) / JITTER_STEPS;
    this.toSkip = Math.round(accesses * (1 / this.sampling.rate - 1) * jitter);
    this.meter = new FootprintMeter();
    this.table = new LineTable(2, this.table.size);
  }

  private weighFinished(): void {
    const { finished: sample, misses } = this;
    if (sample === undefined) return;
    const weight = this.accesses - this.weighed;
    for (let bin = 0; bin < misses.length; bin++) misses[bin] += weight * sample.missRate(startOf(bin));
    const known = this.volumes.length;
    const needed = binOf(sample.accesses) + 2;
    // A window longer than a sample counts with all the lines of that sample.
    if (needed > known) this.volumes = grown(this.volumes, needed).fill(this.volumes[known - 1], known);
    for (let bin = 0; bin < this.volumes.length; bin++) this.volumes[bin] += weight * sample.at(startOf(bin));
    this.weighed = this.accesses;
    this.finished = undefined;
  }
}
