import { openComputed } from '../../../src/experiment/generators.js';
import { loadProgram } from '../../../src/experiment/load.js';
import { Head, Op } from '../../../src/trace/batch.js';
import { hintOf, joinHalves } from '../../../src/trace/records.js';

export async function openServer(keys, takesMarks = true) {
  const { workload } = await loadProgram({ generator: 'memcached', ...keys }, {});
  return openComputed(workload[0], { seed: '1', lineBytes: 64, takesMarks });
}

/** How many of each operation the server carries out. */
export async function operationsOf(keys) {
  const source = await openServer(keys);
  const counts = Object.fromEntries(source.operations.map((name) => [name, 0]));
  const stream = source.inOrder();
  for (let batch = await stream.next(); batch; batch = await stream.next()) {
    for (let index = 0; index < batch.length; index++) {
      if (batch.heads[index] === Op.Mark && batch.low[index] >= 0)
        counts[source.operations[batch.low[index]]]++;
    }
  }
  await source.close();
  return counts;
}

const KINDS = { [Op.Load]: 'load', [Op.Store]: 'store', [Op.Atomic]: 'atomic' };

/** Each request as its operation, thread and accesses. `after` is the load that an access waits for. */
export async function servedBy(keys) {
  const source = await openServer(keys);
  const names = new Map(source.sites.map(({ pc, name }) => [pc, name]));
  const requests = [];
  const loads = [];
  const stream = source.inOrder();
  for (let batch = await stream.next(); batch; batch = await stream.next()) {
    for (let index = 0; index < batch.length; index++) {
      const head = batch.heads[index];
      if (head === Op.Mark && batch.low[index] >= 0) {
        requests.push({
          operation: source.operations[batch.low[index]],
          thread: batch.threads[index],
          accesses: [],
        });
      }
      const kind = KINDS[head & Head.OpMask];
      if (kind === undefined) continue;
      const access = {
        kind,
        pc: batch.pcLow[index],
        site: names.get(batch.pcLow[index]),
        address: joinHalves(batch.low[index], batch.high[index]),
        size: head >>> Head.SizeShift,
        hint: hintOf(head),
        after: head & Head.Dependent ? loads.at(-batch.dependencies[index]) : undefined,
      };
      if (kind !== 'store') loads.push(access);
      requests.at(-1).accesses.push(access);
    }
  }
  await source.close();
  return requests;
}
