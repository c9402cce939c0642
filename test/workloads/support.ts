import { withSource } from '../../src/run/input.js';
import { simulate } from '../../src/run/simulate.js';
import { Head, Op } from '../../src/trace/batch.js';
import { joinHalves } from '../../src/trace/records.js';

const LETTERS = { [Op.Load]: 'R', [Op.Store]: 'W', [Op.Atomic]: 'A', [Op.Compute]: 'C', [Op.Barrier]: 'B' };

export async function drain(stream) {
  const records = [];
  for (let batch = await stream.next(); batch; batch = await stream.next()) {
    for (let index = 0; index < batch.length; index++) {
      const head = batch.heads[index];
      records.push({
        thread: batch.threads[index],
        op: LETTERS[head & Head.OpMask],
        address: joinHalves(batch.low[index], batch.high[index]),
        size: head >>> Head.SizeShift,
        pc: head & Head.HasPc ? batch.pcLow[index] : 0,
        after: head & Head.Dependent ? batch.dependencies[index] : 0,
      });
    }
  }
  return records;
}

export const recordsOf = (program, options = {}) =>
  withSource(program, options, (source) => drain(source.inOrder()));

/** From the first array's start. */
export const offsetsOf = async (program) =>
  (await recordsOf(program)).map(({ address }) => address - 0x1000_0000);

export function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

/** Private caches and a shared one, on a crossbar. */
export const runOn = (cores, program, { hopLatency = 8, ...keys } = {}) =>
  simulate({
    machine: {
      cores,
      caches: {
        l1: { size: '32KiB', ways: 8, latency: 4 },
        llc: { size: '256KiB', ways: 8, latency: 20, sharedBy: 'all' },
      },
      network: { topology: 'crossbar', hopLatency },
    },
    workload: [program].flat(),
    ...keys,
  });
