import { choice, field, powerOfTwoBytes, whole, withSynonyms } from '../../support/fields.js';
import type { AnyGenerator, Generator } from '../generator.js';
import {
  countKey,
  instructionsKey,
  MAX_INSTRUCTIONS,
  type Parsed,
  threadsKey,
  USUAL_LINE,
  withThreads,
} from '../keys.js';
import { BARRIERS } from './barriers.js';
import { LOCKS } from './locks.js';
import type { BarrierOptions, CounterOptions, LockOptions } from './programs.js';

const BACKOFF = 'The longest wait after a failed attempt, in instructions; 0 tries again at once';

const namesOf = <Name extends string>(kinds: Readonly<Record<Name, unknown>>): Name[] =>
  Object.keys(kinds) as Name[];

const spacing = field(
  powerOfTwoBytes(16, 2 ** 21),
  'Bytes from one shared word to the next; under a line, they share lines',
).default(USUAL_LINE);

const lockKind = withSynonyms(choice(namesOf(LOCKS)), { tas: 'test-and-set', ttas: 'test-and-test-and-set' });

const lock: Generator<Parsed<LockOptions>, LockOptions> = {
  name: 'lock',
  summary: 'Threads spin for a lock, and increment counters under it',
  keys: {
    kind: field(lockKind, 'The algorithm').default('test-and-set'),
    threads: threadsKey('all'),
    acquisitions: countKey('By each thread', 100),
    lines: field(whole(0, 4096), 'How many counters the lock protects, spacing bytes apart').default(1),
    hold: instructionsKey('Further instructions while it is held', 100),
    compute: instructionsKey('The mean number of instructions before each acquisition', 100),
    backoff: field(whole(0, MAX_INSTRUCTIONS), BACKOFF).optional(),
    spacing,
  },
  resolve(parsed, settings) {
    const problem = `found it with the ${parsed.kind} lock, where no attempt fails; expected a test-and-set lock`;
    const backoff = parsed.kind.startsWith('test-and')
      ? (parsed.backoff ?? 0)
      : settings.discard(['backoff'], [['kind']], problem);
    return { ...withThreads(parsed, settings), backoff };
  },
  open: async (options, context) => (await import('./programs.js')).openLock(options, context),
};

const barrier: Generator<Parsed<BarrierOptions>, BarrierOptions> = {
  name: 'barrier',
  summary: 'Threads compute, and spin until all have done so',
  keys: {
    kind: field(choice(namesOf(BARRIERS)), 'The algorithm').default('central'),
    threads: threadsKey('all'),
    rounds: countKey('How often all pass the barrier', 100),
    compute: instructionsKey('The mean number of instructions before each arrival', 100),
    spacing,
  },
  resolve: withThreads,
  open: async (options, context) => (await import('./programs.js')).openBarrier(options, context),
};

const casCounter: Generator<Parsed<CounterOptions>, CounterOptions> = {
  name: 'cas-counter',
  summary: 'Threads increment one counter by compare-and-swap, and try again when it fails',
  citation: 'Scott, Shared-Memory Synchronization, section 2.3',
  keys: {
    threads: threadsKey('all'),
    increments: countKey('By each thread', 100),
    compute: instructionsKey('The mean number of instructions before each increment', 100),
    backoff: instructionsKey(BACKOFF, 0),
  },
  resolve: withThreads,
  open: async (options, context) => (await import('./programs.js')).openCounter(options, context),
};

export const SYNCHRONIZATION: readonly AnyGenerator[] = [lock, barrier, casCounter];
