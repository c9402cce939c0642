import { expect, test } from 'vitest';
import { sweep } from '../../src/index.js';
import { summarizeSweep } from '../../src/sweep/summary.js';
import { folders, MACHINE, POLICY, randomTrace } from './support.js';

const folder = folders();

async function sweepOf(head, axes) {
  const path = folder({
    'a.trace': randomTrace(2000),
    'e.yaml': `${head}\n${MACHINE}workload: [{ trace: a.trace }]\nsweep: { ${axes} }`,
  });
  return sweep(path('e.yaml'), { out: path('out'), jobs: 1 });
}

test('each row is compared with the baseline and the optimum', async () => {
  const { rows } = await sweepOf('', `${POLICY}: [lru, random, opt]`);
  const [lru, own, opt] = rows.map(({ result }) => result.caches.llc.misses);
  expect(rows[1].speedup).toBeCloseTo(rows[0].result.cycles / rows[1].result.cycles, 12);
  expect(rows[1].mpkiOverBaseline).toBeCloseTo(own / lru, 12);
  expect(rows[1].gapClosed).toBeCloseTo((lru - own) / (lru - opt), 12);
});

test('an axis without effect is pointed out, and no other', async () => {
  const results = await sweepOf(
    'mode: functional',
    `${POLICY}: [lru, fifo], machine.caches.llc.latency: [10, 50]`,
  );
  expect(summarizeSweep(results).warnings.map(({ text }) => text)).toEqual([
    expect.stringMatching(/latency has no effect/),
  ]);
});
