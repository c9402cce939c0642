import { openRequests } from '../../src/kv/open.js';
import { OP_NAMES, RequestBatch } from '../../src/kv/requests.js';
import { simulateKv } from '../../src/kv/simulate.js';

/** A request in the form that tests compare. Its time is in microseconds. */
export const request = (op, key, more = {}) => ({
  time: 0,
  op,
  key: BigInt(key),
  keySize: 0,
  size: 0,
  ttl: 0,
  client: 0,
  ...more,
});

/** Requests such as `get A`, `set B 100` (bytes) or `set C 1 ttl=5 at=2` (seconds; time stays until it is set). */
export function script(...lines) {
  let time = 0;
  return lines.flat().map((line) => {
    const [op, key, size = '1'] = line.split(' ').filter((word) => !word.includes('='));
    const setting = (name) => new RegExp(`${name}=(\\S+)`).exec(line)?.[1];
    time = 1e6 * Number(setting('at') ?? time / 1e6);
    const more = { time, size: Number(size), ttl: Number(setting('ttl') ?? 0) };
    return request(op, Number.parseInt(key, 36), more);
  });
}

/** A get for each letter. */
export const gets = (letters) => [...letters.replaceAll(' ', '')].map((letter) => `get ${letter}`);

export function sourceOf(requests, { batchSize = 4096, ...traits } = {}) {
  function* batches() {
    const batch = new RequestBatch(batchSize);
    for (let start = 0; start < requests.length; start += batchSize) {
      batch.length = Math.min(batchSize, requests.length - start);
      for (let i = 0; i < batch.length; i++) {
        const { time, op, key, keySize, size, ttl, client } = requests[start + i];
        batch.times[i] = time;
        batch.ops[i] = OP_NAMES.indexOf(op);
        batch.keyLow[i] = Number(key & 0xffff_ffffn);
        batch.keyHigh[i] = Number(key >> 32n);
        batch.keySizes[i] = keySize;
        batch.valueSizes[i] = size;
        batch.ttls[i] = ttl;
        batch.clients[i] = client;
      }
      yield batch;
    }
  }
  // As from a pipe, a second pass finds nothing.
  const only = batches();
  return {
    name: 'test',
    repeatable: true,
    batches: traits.repeatable === false ? () => only : batches,
    ...traits,
  };
}

export async function requestsOf(source) {
  const requests = [];
  for await (const batch of source.batches()) {
    for (let i = 0; i < batch.length; i++) {
      const key = (BigInt(batch.keyHigh[i] >>> 0) << 32n) | BigInt(batch.keyLow[i] >>> 0);
      const [time, keySize, size] = [batch.times[i], batch.keySizes[i], batch.valueSizes[i]];
      const more = { time, keySize, size, ttl: batch.ttls[i], client: batch.clients[i] };
      requests.push(request(OP_NAMES[batch.ops[i]], key, more));
    }
  }
  return requests;
}

export async function readFile(path, options) {
  const source = await openRequests(path, options);
  try {
    return { requests: await requestsOf(source), format: source.format, warnings: source.warnings };
  } finally {
    await source.close();
  }
}

export const objects = (amount) => ({ amount, unit: 'objects' });
export const bytes = (amount) => ({ amount, unit: 'bytes' });
export const MIB = 1 << 20;

/** The one row of a policy at a capacity. */
export async function rowOf(requests, policy, capacity, options = {}) {
  const { rows } = await simulateKv(sourceOf(requests), {
    policies: [policy],
    capacities: [capacity],
    ...options,
  });
  return rows[0];
}

/** A seeded stream of whole numbers below the limit that each call gives. */
export function randomBelow(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}
