import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Experiment } from '../experiment/experiment.js';
import { VERSION } from '../support/version.js';
import { TooManyThreads } from '../trace/source.js';
import { Lookahead } from './lookahead.js';
import { blamePlugIn, type PartLookup } from './parts.js';
import type { Host, Result } from './result/result.js';
import type { RunOptions } from './run.js';
import { explainThreads, placeThreads } from './seating.js';
import { Simulation } from './simulation.js';
import type { Tapping } from './taps.js';
import type { Program } from './workload.js';

const BREATH_MILLISECONDS = 50;

/** A finished simulation. */
export interface Pass {
  readonly result: Omit<Result, 'host'>;
  readonly simulation: Simulation;
}

/** Takes the simulations that one result needs, with one count of progress for all. */
export class PassRunner {
  private readonly startedAt = performance.now();
  private accesses = 0;

  constructor(
    private readonly partFor: PartLookup,
    private readonly options: RunOptions,
  ) {}

  /** `prepare` gets each simulation before its first step. With `opt` there are several, so the programs must be repeatable. */
  async run(
    experiment: Experiment,
    programs: readonly Program[],
    { prepare, tapping }: { prepare?: (simulation: Simulation) => void; tapping?: Tapping } = {},
  ): Promise<Pass> {
    try {
      const placed = await placeThreads(experiment, programs);
      const lookahead = new Lookahead(experiment, this.partFor);
      for (let pass = 0; ; pass++) {
        const parts = lookahead.partsFor(pass, (core) => simulation.accessesOf(core));
        const isLast = pass === lookahead.passes - 1;
        const simulation: Simulation = new Simulation(
          experiment,
          placed,
          parts,
          [],
          isLast ? tapping?.taps : [],
        );
        prepare?.(simulation);
        await this.complete(simulation, tapping).catch((error) => {
          throw error instanceof TooManyThreads ? explainThreads(error, experiment, placed) : error;
        });
        if (isLast) return { result: lookahead.annotate(simulation.finish()), simulation };
      }
    } catch (thrown) {
      throw this.options.signal?.aborted ? thrown : await blamePlugIn(experiment, thrown);
    }
  }

  host(): Host {
    const { accesses, seconds } = this;
    const accessesPerSecond = Math.round(accesses / seconds);
    return { setway: VERSION, node: process.versions.node, seconds, accessesPerSecond };
  }

  private get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  async complete(simulation: Simulation, tapping?: Tapping): Promise<void> {
    const { onProgress, signal } = this.options;
    signal?.throwIfAborted();
    for (let breathedAt = performance.now(); await simulation.schedule.step(); ) {
      if (tapping !== undefined) await tapping.flush();
      if (performance.now() - breathedAt < BREATH_MILLISECONDS) continue;
      // Batches that are ready never let the event loop turn, and timers and signals would starve.
      await letOthersRun();
      signal?.throwIfAborted();
      onProgress?.({ accesses: this.accesses + simulation.accesses, seconds: this.seconds });
      breathedAt = performance.now();
    }
    this.accesses += simulation.accesses;
  }
}
