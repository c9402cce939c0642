// The entry point of a decoding worker. It serves any number of traces, and never blocks on one of them.
import { parentPort } from 'node:worker_threads';
import { openHere } from '../reading/open-here.js';
import type { RecordReader } from '../reading/record-reader.js';
import type { DecodedTrace } from '../reading/trace-file.js';
import { packError, type Reply, type Request, type Service } from './protocol.js';
import { RingWriter } from './ring.js';

const traces = new Map<number, DecodedTrace>();
const streams = new Map<number, { readonly reader: RecordReader; ring?: RingWriter }>();

function find<T>(table: ReadonlyMap<number, T>, id: number): T {
  const entry = table.get(id);
  if (!entry) throw new Error(`the decoding thread has no trace or stream ${id}`);
  return entry;
}

const service: Service = {
  async open(trace, path, format) {
    const file = await openHere(path, format);
    traces.set(trace, file);
    return file.facts;
  },
  threads: (trace, room) => find(traces, trace).threads(room),
  inOrder(trace, stream) {
    streams.set(stream, { reader: find(traces, trace).inOrder() });
  },
  byThread(trace, ids) {
    for (const [index, reader] of find(traces, trace).byThread().entries())
      streams.set(ids[index], { reader });
  },
  async pump(id, memory) {
    const stream = find(streams, id);
    const ring = new RingWriter(memory);
    stream.ring = ring;
    for (let batch = await ring.claim(); batch; batch = await ring.claim()) {
      await stream.reader.fill(batch, () => ring.drained());
      if (batch.length === 0) return;
      ring.publish();
    }
  },
  closeStream(id) {
    const { reader, ring } = find(streams, id);
    streams.delete(id);
    ring?.stop();
    reader.close();
  },
  closeTrace(trace) {
    find(traces, trace).close();
    traces.delete(trace);
  },
};

parentPort?.on('message', async ({ id, method, args }: Request) => {
  let reply: Reply;
  try {
    reply = { id, value: await Reflect.apply(service[method], service, args) };
  } catch (error) {
    reply = { id, failure: packError(error) };
  }
  parentPort?.postMessage(reply);
});
