import { type Experiment, MAX_THREADS } from '../experiment/experiment.js';
import { InputError } from '../support/errors.js';
import type { AccessSource, TooManyThreads } from '../trace/source.js';
import { usesOpt } from './lookahead.js';
import { refusal } from './refusal.js';
import type { Program } from './workload.js';

interface PlacedSource {
  readonly source: AccessSource;
  /** Ascending. */
  readonly threads: readonly number[];
  /** The core of each. */
  readonly seats: readonly number[];
}

export interface PlacedProgram {
  readonly sources: readonly PlacedSource[];
  readonly replay: boolean;
}

/** Some cores, dealt out in turn: those that a program is pinned to, or those that none is. */
class Pool {
  dealt = 0;
  /** Sources that are still to get their cores. Each needs at least one. */
  waiting = 0;

  constructor(
    readonly cores: readonly number[],
    /** The program that is pinned to them. */
    readonly program?: number,
  ) {}

  deal(): number {
    return this.cores[this.dealt++ % this.cores.length];
  }
}

/** Gives each thread the core that it is pinned to, or the next free one. With `timeSlice`, it starts over after the last. */
export async function placeThreads(
  experiment: Experiment,
  programs: readonly Program[],
): Promise<PlacedProgram[]> {
  checkRunnable(experiment, programs);
  const pools = poolsOf(experiment, programs.length);
  const isSliced = experiment.timeSlice !== undefined;
  programs.forEach(({ sources }, index) => {
    pools[index].waiting += sources.length;
  });
  const crowded = pools.find(({ cores, waiting }) => cores.length < (isSliced ? 1 : waiting));
  if (crowded) throw tooFewCores(experiment, crowded, crowded.waiting, 'at least one in each trace');

  const placed: PlacedProgram[] = [];
  let total = 0;
  for (const [index, { sources, replay }] of programs.entries()) {
    const pool = pools[index];
    const own: PlacedSource[] = [];
    for (const source of sources) {
      const room = isSliced ? MAX_THREADS + 1 : pool.cores.length - pool.dealt - --pool.waiting;
      const threads = await source.threads(room);
      if (threads.length === 0)
        throw new InputError(`${source.name}: found no records, expected at least one`);
      total += threads.length;
      if (isSliced && total > MAX_THREADS) {
        throw new InputError(
          `${source.name}: found over ${MAX_THREADS} threads in the workload, expected at most that`,
        );
      }
      if (threads.length > room) {
        const needed = pool.cores.length - room + threads.length;
        throw tooFewCores(experiment, pool, needed, `${threads.length} of them in ${source.name}`);
      }
      own.push({ source, threads, seats: threads.map(() => pool.deal()) });
    }
    placed.push({ sources: own, replay });
  }
  checkSharedCores(experiment, placed);
  return placed;
}

/** For a thread that turned up only during the run. */
export function explainThreads(
  { source, threads }: TooManyThreads,
  experiment: Experiment,
  placed: readonly PlacedProgram[],
): InputError {
  const pools = poolsOf(experiment, placed.length);
  const pool =
    pools[placed.findIndex(({ sources }) => sources.some((each) => each.source === source))] ?? pools[0];
  const others = placed.flatMap(({ sources }, index) => (pools[index] === pool ? sources : []));
  const needed = others.reduce(
    (count, each) => count + (each.source === source ? threads : each.threads.length),
    0,
  );
  return tooFewCores(experiment, pool, needed, `${threads} of them in ${source.name}`);
}

/** The cores of each program's threads. */
export function seatsOf(placed: readonly PlacedProgram[]): number[][] {
  return placed.map(({ sources }) => sources.flatMap(({ seats }) => seats));
}

/** By program. */
function poolsOf({ machine, workload }: Experiment, programs: number): Pool[] {
  const pinned = new Set(workload.flatMap(({ cores }) => cores ?? []));
  const free = new Pool(
    Array.from({ length: machine.cores }, (_, core) => core).filter((core) => !pinned.has(core)),
  );
  return Array.from({ length: programs }, (_, index) => {
    const cores = workload[index]?.cores;
    return cores === undefined ? free : new Pool(cores, index);
  });
}

function tooFewCores(
  experiment: Experiment,
  { cores, program }: Pool,
  threads: number,
  where: string,
): InputError {
  const advice = cores.length === 0 ? '' : '; or set timeSlice';
  if (program !== undefined) {
    const problem = `found a list of ${cores.length}, expected a core for each of ${threads} threads (${where})`;
    return refusal(experiment, ['workload', program, 'cores'], problem + advice);
  }
  const all = experiment.machine.cores;
  const needed = all - cores.length + (experiment.timeSlice === undefined ? threads : 1);
  const problem = `found ${all}, expected at least ${needed}: a core for each thread of the workload (${where})`;
  return refusal(experiment, ['machine', 'cores'], problem + advice);
}

function checkSharedCores(experiment: Experiment, placed: readonly PlacedProgram[]): void {
  const seats = seatsOf(placed);
  const repeated = (cores: number[]): number | undefined =>
    cores.find((core, at) => cores.indexOf(core) < at);
  const shared = repeated(seats.flat());
  if (shared !== undefined && experiment.alone) {
    throw refusal(experiment, ['alone'], `found core ${shared} time-sliced, expected a core for each thread`);
  }
  const mixed = repeated(seats.flatMap((own) => [...new Set(own)]));
  for (const [name, { partition }] of Object.entries(experiment.machine.caches)) {
    if (mixed === undefined || partition === undefined || partition.by === 'core') continue;
    const problem = `found several programs on core ${mixed}, which a partition cannot tell apart; expected by: core`;
    throw refusal(experiment, ['machine', 'caches', name, 'partition'], problem);
  }
}

function checkRunnable(experiment: Experiment, programs: readonly Program[]): void {
  if (programs.length === 0) {
    throw refusal(experiment, ['workload'], 'found no program, expected at least one; or give --trace FILE');
  }
  if (experiment.alone && programs.length === 1) {
    throw refusal(experiment, ['alone'], 'found this key with one program, expected two or more');
  }
  if (experiment.limit === undefined && programs.every(({ replay }) => replay)) {
    const problem = 'found on every program and no limit, so the run would never end; set a limit';
    throw refusal(experiment, ['workload', 0, 'replay'], problem);
  }
  programs.forEach(({ sources, replay }, index) => {
    const adaptive = sources.find(({ followsTime }) => followsTime);
    const needsSameAccesses = experiment.alone ? 'alone' : usesOpt(experiment) && 'opt';
    if (adaptive && needsSameAccesses && experiment.mode === 'timing') {
      const found = `found ${adaptive.name}, whose accesses depend on the machine's timing`;
      throw refusal(
        experiment,
        ['workload', index],
        `${found}; ${needsSameAccesses} needs the same in each pass`,
      );
    }
    const once = sources.find(({ repeatable }) => !repeatable);
    if (!replay || once === undefined) return;
    throw refusal(
      experiment,
      ['workload', index, 'replay'],
      `${once.name} can be read only once; use a file`,
    );
  });
}
