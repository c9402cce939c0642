import { generateRequests } from '../../../src/kv/generate/generate.js';
import { readWorkload } from '../../../src/library/kv-workload.js';

/** A workload from `--set` arguments. */
export const workloadOf = (...set) => readWorkload(undefined, { set });

export async function sourceOf(...set) {
  const workload = await workloadOf(...set);
  return generateRequests(workload, workload.seed);
}

/** Every request as an object. */
export async function requestsOf(...set) {
  const requests = [];
  for await (const batch of (await sourceOf(...set)).batches()) {
    for (let index = 0; index < batch.length; index++) {
      requests.push({
        time: batch.times[index],
        op: ['get', 'set', 'delete'][batch.ops[index]],
        key: batch.keyHigh[index] * 2 ** 32 + (batch.keyLow[index] >>> 0),
        keySize: batch.keySizes[index],
        valueSize: batch.valueSizes[index],
        ttl: batch.ttls[index],
        client: batch.clients[index],
      });
    }
  }
  return requests;
}
