import { ScratchFile } from './keys/scratch-file.js';
import { KvOp, RequestBatch, type RequestSource } from './requests.js';

const PROGRESS_REQUESTS = 200_000;

/** The same source in all but its requests. */
export function withBatches(source: RequestSource, batches: RequestSource['batches']): RequestSource {
  const { name, repeatable, lacksSizes, onlyGets, isProductionLog, prefill, warnings } = source;
  return { name, repeatable, lacksSizes, onlyGets, isProductionLog, prefill, warnings, batches };
}

/** Every request as a get, with no TTL. */
export function asGets(source: RequestSource): RequestSource {
  if (source.onlyGets) return source;
  const gets = withBatches(source, async function* () {
    let ops = new Uint8Array(0);
    let ttls = new Int32Array(0);
    for await (const batch of source.batches()) {
      if (ops.length < batch.length) {
        ops = new Uint8Array(batch.capacity).fill(KvOp.Get);
        ttls = new Int32Array(batch.capacity);
      }
      yield Object.assign(new RequestBatch(0), batch, { ops, ttls });
    }
  });
  return { ...gets, onlyGets: true, isProductionLog: false };
}

/** The first `limit` requests. The rest is never read. */
export function firstRequests(source: RequestSource, limit: number): RequestSource {
  return withBatches(source, async function* () {
    let rest = limit;
    for await (const batch of source.batches()) {
      yield batch.length > rest ? batch.slice(0, rest) : batch;
      rest -= batch.length;
      if (rest <= 0) return;
    }
  });
}

/** The same requests. Now and then `report` is told how far the pass has come. */
export function withProgressReports(
  source: RequestSource,
  report: (progress: { accesses: number; seconds: number }) => void | Promise<void>,
): RequestSource {
  return withBatches(source, async function* () {
    const start = performance.now();
    let accesses = 0;
    for await (const batch of source.batches()) {
      accesses += batch.length;
      if (accesses % PROGRESS_REQUESTS < batch.length)
        await report({ accesses, seconds: (performance.now() - start) / 1000 });
      yield batch;
    }
  });
}

/** The same requests, in batches of which one ends after exactly `count` of them. */
export function cutAt(source: RequestSource, count: number): RequestSource {
  return withBatches(source, async function* () {
    let rest = count;
    for await (const batch of source.batches()) {
      if (rest > 0 && rest < batch.length) yield* [batch.slice(0, rest), batch.slice(rest)];
      else yield batch;
      rest -= batch.length;
    }
  });
}

/** Lets `use` read the source many times. One that can be read only once is copied to a temporary file. */
export async function* whileRepeatable<T>(
  source: RequestSource,
  use: (source: RequestSource) => AsyncIterable<T>,
): AsyncIterableIterator<T> {
  if (source.repeatable) return yield* use(source);
  const file = new ScratchFile(`a copy of ${source.name}`);
  const lengths: number[] = [];
  function* copies(): Iterable<RequestBatch> {
    const batch = new RequestBatch(lengths.reduce((most, length) => Math.max(most, length), 0));
    let position = 0;
    for (const length of lengths) {
      batch.length = length;
      for (const column of batch.columns()) {
        file.read(column, position);
        position += column.byteLength;
      }
      yield batch;
    }
  }
  try {
    for await (const batch of source.batches()) {
      lengths.push(batch.length);
      for (const column of batch.columns()) file.append(column);
    }
    yield* use({ ...withBatches(source, copies), repeatable: true });
  } finally {
    file.close();
  }
}
