import type { Batch } from '../../trace/batch.js';
import type { RecordReader } from '../../trace/reading/record-reader.js';
import type { RequestBatch } from '../requests.js';
import type { Server } from './server.js';

/** Requests are served until they have left about so many records. */
const RECORDS_AT_ONCE = 4096;
const COLUMNS = ['heads', 'threads', 'low', 'high', 'pcLow', 'pcHigh', 'dependencies'] as const;

type Batches = AsyncIterable<RequestBatch> | Iterable<RequestBatch>;

/** The requests of one pass. Neither is started until it is needed. */
export interface Traffic {
  prefill(): Batches;
  requests(): Batches;
}

/** The accesses of all threads, request by request. They depend on the requests alone, however they are read. */
export class ServerPass implements RecordReader {
  private readonly rounds: AsyncGenerator<void>;
  /** How many of the server's records have been handed on. */
  private taken = 0;
  private failure: unknown;

  constructor(
    private readonly server: Server,
    traffic: Traffic,
  ) {
    this.rounds = serveInRounds(server, traffic);
  }

  async fill(batch: Batch): Promise<void> {
    const { out } = this.server;
    while (batch.length < batch.capacity) {
      if (this.taken === out.batch.length) {
        this.taken = out.batch.length = 0;
        await this.rounds.next().catch((error) => {
          this.failure = error;
        });
        if (out.batch.length === 0) break;
      }
      const end = Math.min(out.batch.length, this.taken + batch.capacity - batch.length);
      for (const column of COLUMNS)
        batch[column].set(out.batch[column].subarray(this.taken, end), batch.length);
      batch.length += end - this.taken;
      this.taken = end;
    }
    if (batch.length === 0 && this.failure) throw this.failure;
  }

  close(): void {
    // Whatever goes wrong in a pass that nobody reads any more is of no interest.
    this.rounds.return(undefined).catch(() => {});
  }
}

/** Pauses whenever the server has left enough records, so its own memory stays small. */
async function* serveInRounds(server: Server, traffic: Traffic): AsyncGenerator<void> {
  for await (const batch of traffic.prefill()) server.preload(batch);
  server.start();
  for await (const batch of traffic.requests()) {
    for (let index = 0; index < batch.length; ) {
      index = serveSome(server, batch, index);
      if (server.out.batch.length >= RECORDS_AT_ONCE) yield;
    }
  }
  server.finish();
}

function serveSome(server: Server, batch: RequestBatch, first: number): number {
  let index = first;
  while (index < batch.length && server.out.batch.length < RECORDS_AT_ONCE) server.serve(batch, index++);
  return index;
}
