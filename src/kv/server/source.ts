import { InputError } from '../../support/errors.js';
import { Batch } from '../../trace/batch.js';
import type { RecordReader } from '../../trace/reading/record-reader.js';
import { Splitter } from '../../trace/reading/splitter.js';
import type { AccessSource, BatchStream, RunFacts } from '../../trace/source.js';
import type { GeneratorContext } from '../../workloads/generator.js';
import { Fill, fillRuleOf } from '../fill.js';
import { RequestGenerator } from '../generate/generate.js';
import { openRequests } from '../open.js';
import { firstRequests } from '../sources.js';
import type { GeneratedRequests, MemcachedOptions, TracedRequests } from './options.js';
import { ServerPass, type Traffic } from './pass.js';
import { restoreMarks } from './recorder.js';
import { OPERATIONS, Server } from './server.js';
import { SITES } from './sites.js';

const BATCH_RECORDS = 1024;
/** What the records of threads that lag behind may fill before they wait on the disk. */
const QUEUE_BYTES = 32 << 20;

/** Where the requests come from. */
interface Clients {
  readonly name: string;
  readonly fill: Fill;
  traffic(): Traffic;
  warnings(): string[];
  close(): Promise<void>;
}

export async function openServer(
  options: MemcachedOptions,
  context: GeneratorContext,
): Promise<AccessSource> {
  const clients = 'trace' in options ? await traced(options) : generated(options, context.seed);
  const manner = { fill: clients.fill, takesMarks: context.takesMarks };
  const name = `memcached on ${clients.name}`;
  const threads = Array.from({ length: options.threads }, (_, thread) => thread);
  const open = new Set<BatchStream>();
  const startPass = (): ServerPass => new ServerPass(new Server(options, manner), clients.traffic());
  return {
    name,
    repeatable: true,
    sites: SITES,
    operations: OPERATIONS,
    figures,
    warnings: clients.warnings,
    threads: async () => threads,
    inOrder: () => streamOf(startPass(), open),
    byThread() {
      if (threads.length === 1) return [streamOf(startPass(), open)];
      const counts = new Map(threads.map((thread) => [thread, Number.POSITIVE_INFINITY]));
      const { readers } = new Splitter(startPass(), counts, name, { bytes: QUEUE_BYTES });
      return readers.map((reader) => streamOf(reader, open));
    },
    async close() {
      await Promise.all([...open].map((stream) => stream.close()));
      await clients.close();
    },
  };
}

function figures({ operations }: RunFacts): Record<string, number> {
  const { getHit = 0, getMiss = 0, set = 0, delete: deletes = 0 } = operations;
  const gets = getHit + getMiss;
  return { requests: gets + set + deletes, ...(gets > 0 && { hitRatio: getHit / gets }) };
}

function generated(workload: GeneratedRequests, seed: string): Clients {
  return {
    name: `the ${workload.pool} workload`,
    fill: workload.fill ? Fill.All : Fill.None,
    traffic() {
      const generator = new RequestGenerator(workload, seed);
      return {
        prefill: () => (workload.prefill ? generator.prefill() : []),
        requests: () => generator.requests(),
      };
    },
    warnings: () => [],
    close: async () => {},
  };
}

async function traced({
  trace,
  format,
  timeUnit,
  requests,
  prefill,
  fill,
}: TracedRequests): Promise<Clients> {
  const file = await openRequests(trace, { format, timeUnit });
  const { name } = file;
  const source = requests === undefined ? file : firstRequests(file, requests);
  const settleFill = async (): Promise<Fill> => {
    if (!file.repeatable)
      throw new InputError(`${name}: found a pipe, expected a file that can be read again`);
    return fillRuleOf(source, fill);
  };
  return {
    name,
    fill: await settleFill().catch(async (error) => {
      await file.close();
      throw error;
    }),
    traffic: () => ({ prefill: () => (prefill ? source.batches() : []), requests: () => source.batches() }),
    warnings: () => [
      ...(file.warnings ?? []),
      ...(file.lacksSizes ? [`${name} has no sizes, so the server's keys and values are empty`] : []),
    ],
    close: () => file.close(),
  };
}

function streamOf(reader: RecordReader, open: Set<BatchStream>): BatchStream {
  const batch = new Batch(BATCH_RECORDS);
  const stream: BatchStream = {
    async next() {
      batch.length = 0;
      if (open.has(stream)) await reader.fill(batch);
      restoreMarks(batch);
      if (batch.length > 0) return batch;
      await stream.close();
      return undefined;
    },
    async close() {
      if (open.delete(stream)) reader.close();
    },
  };
  open.add(stream);
  return stream;
}
