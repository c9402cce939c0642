import { expect, it } from 'vitest';
import { resolveExperiment } from '../../src/experiment/load.js';
import { runPage } from '../../src/report/html/run.js';
import { formatResult } from '../../src/report/result.js';
import { runPrograms } from '../../src/run/run.js';
import { Batch, Head, Op } from '../../src/trace/batch.js';
import { sourceFromBatches } from '../../src/trace/memory-source.js';
import { appendRecord } from '../../src/trace/records.js';
import { lines } from '../support.js';

const machine = {
  caches: { l1: lines(1, { latency: 4 }), l2: lines(8, { latency: 6 }) },
  memory: { latency: 90 },
};

/** Each step is an operation's number, or a dependent load as [pc, line]. */
function programOf(steps, annotations) {
  const batch = new Batch(steps.length);
  for (const step of steps) {
    if (typeof step === 'number') appendRecord(batch, Op.Mark, 0, step, 0);
    else {
      const at = appendRecord(batch, Head.HasPc | Head.Dependent | (1 << Head.SizeShift), 0, 64 * step[1], 0);
      batch.pcLow[at] = step[0];
      batch.dependencies[at] = 1;
    }
  }
  const source = { ...sourceFromBatches([batch], 'server'), ...annotations };
  return { sources: [source], replay: false };
}

async function annotated(keys, steps, annotations) {
  return runPrograms(await resolveExperiment({ machine, ...keys }), [programOf(steps, annotations)]);
}

const steps = [0, [1, 0], [2, 1], 1, [3, 0], 0, [1, 0], [9, 2], -1];
const sites = [
  { pc: 1, name: 'table' },
  { pc: 2, name: 'item' },
  { pc: 3, name: 'table' },
];
const operations = ['get', 'set'];

it('counts misses by site and cycles by operation', async () => {
  const result = await annotated({}, steps, {
    sites,
    operations,
    figures: (run) => ({ gets: run.operations.get }),
  });
  // The gets take 100 + 100 and 4 + 100 cycles, and the set finds its line in l2.
  expect(result.programs).toMatchObject([
    {
      sites: {
        table: { misses: { l1: 2, l2: 1 } },
        item: { misses: { l1: 1, l2: 1 } },
        other: { misses: { l1: 1, l2: 1 } },
      },
      operations: {
        get: { count: 2, cycles: { mean: 152, p50: 104, p99: 200 } },
        set: { count: 1, cycles: { mean: 10 } },
      },
      figures: { gets: 2 },
    },
  ]);
  expect(formatResult(result)).toMatch(/table +2 +1.*get +2 +152.0 +104 +200/s);
  expect(runPage(result).sections.find(({ title }) => title === 'Programs').blocks).toHaveLength(4);
});

it('leaves out the warm-up, and an operation that began in it', async () => {
  const [program] = (await annotated({ mode: 'functional', warmup: 1 }, steps, { sites, operations }))
    .programs;
  expect(program.operations).toEqual({ get: { count: 1 }, set: { count: 1 } });
  expect(program.sites.table.misses).toEqual({ l1: 1, l2: 0 });
});

it('refuses opt for accesses that follow time', async () => {
  const keys = { machine: { caches: { l1: lines(2, { policy: 'opt' }) } } };
  await expect(annotated(keys, steps, { followsTime: true })).rejects.toThrow(
    /depend on the machine's timing; opt/,
  );
});

it('gives the mark of an operation no turn in functional mode', async () => {
  const shared = { cores: 2, caches: { llc: lines(1, { sharedBy: 'all' }) } };
  const load = [1, 0];
  const programs = [
    programOf([0, load, 1, load, 0, load], { operations }),
    programOf([load, load, load], {}),
  ];
  const result = await runPrograms(
    await resolveExperiment({ mode: 'functional', machine: shared }),
    programs,
  );
  // The programs alternate, so each finds the other's line.
  expect(result.caches.llc).toMatchObject({ accesses: 6, hits: 0 });
});
