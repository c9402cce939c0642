import type { Experiment } from '../experiment/experiment.js';
import type { Tap } from '../machine/cache/tap.js';
import { Followers } from '../machine/followers.js';
import { Machine } from '../machine/machine.js';
import { builtInPart, type PartLookup } from './parts.js';
import { collectResult } from './result/collect.js';
import type { Result } from './result/result.js';
import { FunctionalSchedule } from './schedule/functional.js';
import type { Schedule } from './schedule/schedule.js';
import { TimedSchedule } from './schedule/timed.js';
import { type PlacedProgram, seatsOf } from './seating.js';

/** An experiment that differs from a simulation's own only in its last level and memory. */
export interface Variant {
  readonly experiment: Experiment;
  readonly partFor: PartLookup;
}

/** One pass of a workload through a fresh machine, and through the last levels of any variants. */
export class Simulation {
  readonly machine: Machine;
  readonly schedule: Schedule;
  private readonly followers: Followers | undefined;

  constructor(
    private readonly experiment: Experiment,
    placed: readonly PlacedProgram[],
    partFor: PartLookup = builtInPart,
    private readonly variants: readonly Variant[] = [],
    taps: readonly Tap[] = [],
  ) {
    const timed = experiment.mode === 'timing';
    const followers = variants.length === 0 ? undefined : new Followers();
    const options = {
      timed,
      classify: experiment.classify,
      seed: experiment.seed,
      seats: seatsOf(placed),
      followers,
    };
    const leader = new Machine(experiment.machine, { ...options, partFor, taps });
    for (const { experiment: own, partFor } of variants) {
      followers?.machines.push(new Machine(own.machine, { ...options, partFor, leader }));
    }
    this.machine = leader;
    this.followers = followers;
    this.schedule = new (timed ? TimedSchedule : FunctionalSchedule)(experiment, leader, placed);
  }

  /** Those of the warm-up too. */
  get accesses(): number {
    return this.schedule.threads.cores.reduce((total, core) => total + core.accesses, 0);
  }

  accessesOf(core: number): number {
    const threads = this.schedule.threads.bySeat[core];
    return threads.length === 1
      ? threads[0].accesses
      : threads.reduce((total, { accesses }) => total + accesses, 0);
  }

  /** Call it once, when the schedule has no more steps. */
  finish(): Omit<Result, 'host'> {
    this.schedule.measurement.conclude();
    return collectResult(this.experiment, this.machine, this.schedule);
  }

  /** Call it after `finish`. */
  finishVariants(): Omit<Result, 'host'>[] {
    return (this.followers?.machines ?? []).map((follower, index) => {
      follower.adoptUpperLevels(this.machine);
      return collectResult(this.variants[index].experiment, follower, this.schedule);
    });
  }
}
