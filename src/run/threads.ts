import { type Core, TraceThreads } from '../machine/core/core.js';
import type { Machine } from '../machine/machine.js';
import type { AccessSource } from '../trace/source.js';
import type { PlacedProgram } from './seating.js';

/** One source of accesses, with the cores that run its threads. */
export interface RunningTrace<C extends Core = Core> {
  readonly source: AccessSource;
  readonly threads: readonly number[];
  /** In the order of `threads`. */
  readonly cores: readonly C[];
}

export interface RunningProgram<C extends Core = Core> {
  readonly traces: readonly RunningTrace<C>[];
  readonly cores: readonly C[];
  readonly replay: boolean;
}

/** The cores that have a thread, by program and by source. */
export class Threads<C extends Core = Core> {
  readonly programs: readonly RunningProgram<C>[];
  /** By their index. */
  readonly cores: readonly C[];
  /** By the core of the machine: none where it is idle, and several where it is time-sliced. */
  readonly bySeat: readonly (readonly C[])[];

  constructor(
    machine: Machine,
    placed: readonly PlacedProgram[],
    createCore: (index: number, seat: number, program: number, trace: TraceThreads) => C,
  ) {
    let index = 0;
    this.programs = placed.map(({ sources, replay }, program) => {
      const traces = sources.map(({ source, threads, seats }) => {
        const trace = new TraceThreads(machine, source);
        return {
          source,
          threads,
          cores: seats.map((seat) => createCore(index++, seat, program, trace)),
        };
      });
      return { traces, cores: traces.flatMap(({ cores }) => cores), replay };
    });
    this.cores = this.programs.flatMap(({ cores }) => cores);
    this.bySeat = Array.from({ length: machine.spec.cores }, (_, seat) =>
      this.cores.filter((core) => core.seat === seat),
    );
  }

  traceOf(core: C): RunningTrace<C> {
    return this.programs[core.program].traces.find(({ cores }) => cores.includes(core)) as RunningTrace<C>;
  }

  threadOf(core: C): number {
    const { threads, cores } = this.traceOf(core);
    return threads[cores.indexOf(core)];
  }

  /** The core's thread, for a message. */
  nameOf(core: C): string {
    const { source, threads } = this.traceOf(core);
    return threads.length === 1 ? source.name : `thread ${this.threadOf(core)} of ${source.name}`;
  }
}
