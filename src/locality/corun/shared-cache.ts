// Ding et al., "Performance Metrics and Models for Shared Cache", JCST 2014, sections 2.2 and 3.6.4: a reuse
// misses if its own distance and the others' footprints over its time exceed the cache.
import { countUpTo } from '../footprint/bins.js';
import { Footprint } from '../footprint/footprint.js';
import type { Profile } from './profile.js';

/** Where a reuse's own distance comes from: as measured, or as the footprint of its time. */
export const CORUN_MODELS = ['reuse-distance', 'footprint'] as const;
export type CorunModel = (typeof CORUN_MODELS)[number];

const BISECTIONS = 80;

interface Row {
  readonly time: number;
  readonly distances: readonly number[];
  /** How many reuses have one of the first so many distances. */
  readonly before: readonly number[];
}

/** Programs that keep running at fixed rates, and what any group of them does in a fully associative LRU cache. */
export class SharedCache {
  private readonly footprints: readonly Footprint[];
  private readonly rows: readonly (readonly Row[])[];
  /** For a program and another: the other's footprint during each of the first's rows. */
  private readonly pressures: readonly (readonly Float64Array[])[];

  constructor(
    profiles: readonly Profile[],
    readonly rates: readonly number[],
    model: CorunModel,
  ) {
    this.footprints = profiles.map((profile) => new Footprint(profile));
    this.rows = profiles.map(({ reuses }, program) =>
      reuses.map(({ time, distances, counts }) => {
        const before = [0];
        for (const count of counts) before.push(before[before.length - 1] + count);
        if (model === 'reuse-distance') return { time, distances, before };
        return {
          time,
          distances: [this.footprints[program].at(time) - 1],
          before: [0, before[counts.length]],
        };
      }),
    );
    this.pressures = this.rows.map((rows, program) =>
      this.footprints.map((other, peer) =>
        Float64Array.from(rows, ({ time }) => other.at((time * rates[peer]) / rates[program])),
      ),
    );
  }

  /** Of `program` in a cache of `lines` that `group` shares; by default it is alone. */
  missRate(program: number, lines: number, group: readonly number[] = []): number {
    const pressures = group.filter((peer) => peer !== program).map((peer) => this.pressures[program][peer]);
    const rows = this.rows[program];
    let hits = 0;
    for (let at = 0; at < rows.length; at++) {
      let room = lines;
      for (const pressure of pressures) room -= pressure[at];
      if (room <= 0) break;
      // The others bring whole lines, so a mean of 2.3 is taken as 3 in 30% of the windows and 2 in the rest.
      const [whole, { distances, before }] = [Math.floor(room), rows[at]];
      const sure = before[countUpTo(distances, whole - 1)];
      hits += sure + (room - whole) * (before[countUpTo(distances, whole)] - sure);
    }
    const { accesses } = this.footprints[program];
    return (accesses - hits) / accesses;
  }

  /** The share of all programs' accesses that are misses of this one, at the given miss ratio. */
  weighted(program: number, missRate: number): number {
    return (missRate * this.rates[program]) / this.rates.reduce((sum, rate) => sum + rate);
  }

  /** Each program's mean lines in a full cache that all share: its footprint over the time that fills the cache. */
  occupancies(lines: number): number[] {
    const { footprints, rates } = this;
    const after = (time: number): number[] =>
      footprints.map((each, program) => each.at(time * rates[program]));
    let [early, late] = [
      0,
      Math.max(...footprints.map(({ accesses }, program) => accesses / rates[program])),
    ];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (early + late) / 2;
      if (after(middle).reduce((sum, each) => sum + each) < lines) early = middle;
      else late = middle;
    }
    return after(late);
  }
}
