import { Batch } from '../batch.js';
import type { BatchStream } from '../source.js';
import type { TraceBackend } from '../trace-source.js';
import type { RecordReader } from './record-reader.js';
import type { DecodedTrace } from './trace-file.js';

const BATCH_RECORDS = 1024;

/** Decodes on the caller's thread. */
export function decodeInPlace(file: DecodedTrace): TraceBackend {
  return {
    facts: file.facts,
    threads: (room) => file.threads(room),
    inOrder: () => streamOf(file.inOrder()),
    byThread: () => file.byThread().map(streamOf),
    close: async () => file.close(),
  };
}

function streamOf(reader: RecordReader): BatchStream {
  const batch = new Batch(BATCH_RECORDS);
  return {
    next: async () => {
      batch.length = 0;
      await reader.fill(batch);
      return batch.length > 0 ? batch : undefined;
    },
    close: async () => reader.close(),
  };
}
