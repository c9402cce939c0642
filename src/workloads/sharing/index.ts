import { bytes, field, real, whole } from '../../support/fields.js';
import type { AnyGenerator, Generator, Settings } from '../generator.js';
import {
  checkWholeElements,
  computeKey,
  countKey,
  elementKey,
  instructionsKey,
  type Parsed,
  sizeKey,
  type Threads,
  threadsKey,
  withThreads,
} from '../keys.js';
import type { FalseSharingOptions, MigratoryOptions, ProducerConsumerOptions } from './programs.js';

const MAX_OBJECTS = 2 ** 20;
const MAX_OBJECT_BYTES = 2 ** 30;

interface ReadMostlyOptions {
  readonly threads: number;
  readonly accesses: number;
  readonly size: number;
  readonly element: number;
  readonly writes: number;
  readonly compute: number;
}

function settle<
  Options extends { readonly threads: Threads; readonly size: number; readonly element: number },
>(parsed: Options, settings: Settings): Options & { readonly threads: number } {
  checkWholeElements(parsed, settings);
  return withThreads(parsed, settings);
}

const producerConsumer: Generator<Parsed<ProducerConsumerOptions>, ProducerConsumerOptions> = {
  name: 'producer-consumer',
  summary: 'In each round a producer fills a buffer, and then its consumers read it',
  keys: {
    threads: threadsKey('all'),
    producers: field(
      whole(1, 512),
      'The first threads, each with a buffer; the others are dealt out to them',
    ).default(1),
    rounds: countKey('How often the buffers are filled and read', 100),
    size: sizeKey('Of a buffer', 4096),
    element: elementKey,
    compute: computeKey,
  },
  resolve(parsed, settings) {
    const options = settle(parsed, settings);
    const { threads, producers } = options;
    if (threads >= 2 * producers) return options;
    throw settings.refuse(
      ['threads'],
      `found ${threads}, expected at least ${2 * producers}: a consumer for each producer`,
    );
  },
  open: async (options, context) => (await import('./programs.js')).openProducerConsumer(options, context),
};

const migratory: Generator<Parsed<MigratoryOptions>, MigratoryOptions> = {
  name: 'migratory',
  summary: 'In each round every object moves on to the next thread, which reads and writes it',
  keys: {
    threads: threadsKey('all'),
    objects: field(whole(1, MAX_OBJECTS), 'How many there are').default(16),
    rounds: countKey('How often each object is updated', 100),
    size: field(bytes(1, MAX_OBJECT_BYTES), 'Of an object').default(1024),
    element: elementKey,
    compute: instructionsKey('Instructions that touch no memory, after each element', 0),
  },
  resolve: settle,
  open: async (options, context) => (await import('./programs.js')).openMigratory(options, context),
};

const readMostly: Generator<Parsed<ReadMostlyOptions>, ReadMostlyOptions> = {
  name: 'read-mostly',
  summary: 'Threads read one table at random, and now and then write to it',
  keys: {
    threads: threadsKey('all'),
    accesses: countKey('Of each thread', 100_000),
    size: sizeKey('Of the table', 16_384),
    element: elementKey,
    writes: field(real(0, 1), 'The share of the accesses that are stores').default(0.01),
    compute: computeKey,
  },
  resolve: settle,
  async open(options, context) {
    const { openPattern } = await import('../patterns/walks.js');
    return openPattern({ ...options, generator: 'uniform', shared: true }, context, 'read-mostly');
  },
};

const falseSharing: Generator<Parsed<FalseSharingOptions>, FalseSharingOptions> = {
  name: 'false-sharing',
  summary: 'Each thread increments a counter of its own, which lies beside those of the others',
  keys: {
    threads: threadsKey('all'),
    updates: countKey('By each thread', 10_000),
    spacing: field(bytes(1, 2 ** 30), "From one thread's counter to the next; a line cures it").default(8),
    compute: instructionsKey('Instructions that touch no memory, after each update', 20),
  },
  resolve: withThreads,
  open: async (options, context) => (await import('./programs.js')).openFalseSharing(options, context),
};

export const SHARING: readonly AnyGenerator[] = [producerConsumer, migratory, readMostly, falseSharing];
