import { existsSync, readdirSync, statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { loadTree } from '../../src/experiment/load.js';
import { sweep } from '../../src/index.js';
import { makeCopy, openCopy, openInPlace } from '../../src/sweep/local/trace-copy.js';
import { planSweep } from '../../src/sweep/plan.js';
import { groupIntoTasks, splitForJobs } from '../../src/sweep/tasks.js';
import { identifyWork } from '../../src/sweep/work.js';
import {
  folders,
  llc,
  MACHINE,
  POLICY,
  plugIn,
  randomTrace,
  runAlone,
  SIZE,
  withoutHost,
} from './support.js';

const folder = folders();

describe('a sweep equals separate runs', () => {
  const policies = ['lru', 'random', 'ship', 'opt'];
  const path = folder({
    'a.trace.gz': gzipSync(randomTrace(1500, 1)),
    'b.trace': randomTrace(1500, 2, 2),
    'e.yaml': `warmup: 100\nseed: 5\n${MACHINE.replace('latency: 10', 'sharedBy: all')}  cores: 2
sweep:
  mode: [timing, functional]
  workload: [a.trace.gz, b.trace]
  ${POLICY}: [${policies}]`,
  });
  const separate = async () => {
    const results = [];
    for (const mode of ['timing', 'functional'])
      for (const trace of ['a.trace.gz', 'b.trace'])
        for (const policy of policies)
          results.push(
            await runAlone(path('e.yaml'), { mode, workload: [{ trace: path(trace) }], ...llc({ policy }) }),
          );
    return results;
  };
  let expected: Promise<unknown[]> | undefined;

  test.each([
    [1, true],
    [2, true],
    [1, false],
    [2, false],
  ])('with %i jobs, sharing %s', async (jobs, share) => {
    const out = path(`out-${jobs}-${share}`);
    let sawCopy = false;
    const onProgress = () => {
      sawCopy ||= existsSync(`${out}/decoded`) && readdirSync(`${out}/decoded`).length > 0;
    };
    const { rows } = await sweep(path('e.yaml'), { out, jobs, share, onProgress });
    expected ??= separate();
    expect(rows.map(({ result }) => withoutHost(result))).toEqual(await expected);
    // A warning that names the trace is among what is compared.
    expect(rows[2].result.warnings.join()).toContain(path('a.trace.gz'));
    expect(sawCopy).toBe(share);
    expect(existsSync(`${out}/decoded`)).toBe(false);
  });

  test('where a limit stops before a fault in the trace, and where it does not', async () => {
    const own = folder({
      'a.trace': `${randomTrace(40_000)}0 X 0\n`,
      'e.yaml': `${MACHINE}workload: [{ trace: a.trace }]\nsweep:\n  limit: [100, 200, 300]`,
    });
    const { rows } = await sweep(own('e.yaml'), { out: own('out'), jobs: 1 });
    expect(withoutHost(rows[2].result)).toEqual(await runAlone(own('e.yaml'), { limit: 300 }));

    const longer = { extends: own('e.yaml'), sweep: { limit: [400, 500, 50_000] } };
    const [first, , last] = (await sweep(longer, { out: own('out'), jobs: 1 })).rows;
    expect(withoutHost(first.result)).toEqual(await runAlone(own('e.yaml'), { limit: 400 }));
    expect(last.error).toContain(`${own('a.trace')}, line 40001`);
  });

  test('where time slices run all the threads of a trace, up to a limit', async () => {
    const own = folder({
      'a.trace': randomTrace(120_000, 1, 4),
      'e.yaml': `timeSlice: 100\nlimit: 1k\n${MACHINE}workload: [{ trace: a.trace }]\nsweep:\n  ${SIZE}: 512..2KiB`,
    });
    const { rows } = await sweep(own('e.yaml'), { out: own('out'), jobs: 1 });
    expect(rows[2].result.instructions).toBe(4000);
    expect(withoutHost(rows[2].result)).toEqual(await runAlone(own('e.yaml'), {}));
  });

  test('where a plug-in keeps state in its module', async () => {
    const own = folder({
      'a.trace': randomTrace(100),
      'mine.js': plugIn("if (used) throw new Error('used before'); used = true", 'let used = false;'),
      'e.yaml': `mode: functional\n${MACHINE}workload: [{ trace: a.trace }]\nsweep:\n  ${POLICY}: [./mine.js]\n  ${SIZE}: 1KiB..2KiB`,
    });
    const { rows } = await sweep(own('e.yaml'), { out: own('out'), jobs: 1 });
    expect(rows.map(({ error }) => error)).toEqual([undefined, undefined]);
  });
});

describe('a copy of a trace', () => {
  const path = folder({ 'a.trace': randomTrace(20_000) });
  const trace = { path: path('a.trace') };
  const reach = { accesses: 2000, instructions: 0 };
  const addresses = async (source) => {
    await source.threads(1);
    const [stream] = source.byThread();
    const all = [];
    for (let batch = await stream.next(); batch; batch = await stream.next())
      all.push(...batch.low.subarray(0, batch.length));
    await source.close();
    return all;
  };

  test('stops soon after the limit, and a reader goes on in the trace itself', async () => {
    const copy = await makeCopy({ trace, destination: path('cut.swt'), reach, seeksThreads: false });
    expect(copy.cutAt).toBeGreaterThanOrEqual(2000);
    expect(statSync(copy.path).size).toBeLessThan(20_000);
    expect(await addresses(await openCopy(trace, copy, openInPlace))).toEqual(
      await addresses(await openInPlace(trace.path)),
    );
  });

  test('is whole where a run would look for further threads', async () => {
    const copy = await makeCopy({ trace, destination: path('whole.swt'), reach, seeksThreads: true });
    expect(copy.cutAt).toBeUndefined();
  });
});

describe('tasks', () => {
  const sizesOfTasks = async (head, axes, jobs, share = true) => {
    const path = folder({
      'a.trace': '0 R 0\n',
      'e.yaml': `${head}\n${MACHINE}workload: [{ trace: a.trace }]\nsweep: { ${axes} }`,
    });
    const { rows } = await planSweep(await loadTree(path('e.yaml')));
    const work = await identifyWork(rows.map(({ experiment }) => experiment));
    const tasks = splitForJobs(groupIntoTasks(work, share), jobs);
    expect(
      tasks
        .flat()
        .map(({ key }) => key)
        .sort(),
    ).toEqual(work.map(({ key }) => key).sort());
    return tasks.map((task) => task.length);
  };
  const FUNCTIONAL = 'mode: functional';
  const SIX = `${SIZE}: 1KiB..32KiB`;

  test('are as large as the jobs allow', async () => {
    expect(await sizesOfTasks(FUNCTIONAL, SIX, 1)).toEqual([6]);
    expect(await sizesOfTasks(FUNCTIONAL, SIX, 3)).toEqual([2, 2, 2]);
    expect(await sizesOfTasks(FUNCTIONAL, SIX, 64)).toEqual([1, 1, 1, 1, 1, 1]);
    expect(await sizesOfTasks(FUNCTIONAL, `${SIX}, seed: 1..3`, 2)).toEqual([6, 6, 3, 3]);
  });

  test('hold one point in timing mode, without sharing, and where the caches are huge', async () => {
    expect(await sizesOfTasks('mode: timing', `${SIZE}: 1KiB..2KiB`, 1)).toEqual([1, 1]);
    expect(await sizesOfTasks(FUNCTIONAL, `${SIZE}: 1KiB..2KiB`, 1, false)).toEqual([1, 1]);
    expect(await sizesOfTasks(FUNCTIONAL, `${SIZE}: 512MiB..1GiB`, 1)).toEqual([1, 1]);
  });
});
