// How users name workloads, sizes and files, and what they are told when they guess wrong.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { kernelModel, kernelOptimize, loadExperiment } from '../../src/index.js';
import { directoryWith } from '../experiment/helpers.js';
import { refused, setwayHere } from './in-process.js';

const FILES = {
  'a.trace': '0 R 0\n0 R 40\n0 R 0\n',
  size: 'no trace\n',
  'etc.csv': 'time_us,op,key,key_size,value_size,ttl,client\n0,get,7,10,20,0,0\n',
  'broken.conf': 'extends: teaching\nmode: fast\n',
  'named.yaml': 'extends: teaching\nworkload: ["zipf:size=2MiB", "gemm:N=8", a.trace]\n',
};
const here = (line, folder = directoryWith(FILES)) => setwayHere(line.split(' '), folder);
const jsonOf = async (line) => JSON.parse((await here(`${line} --json`)).stdout);
const spawned = (line) =>
  spawnSync(process.execPath, [resolve('dist/cli/main.js'), ...line.split(' ')], {
    cwd: directoryWith(FILES),
    encoding: 'utf8',
  });

test.each([
  ['run gemm', /write --trace gemm$/],
  ['run zipf:size=1MiB', /write --trace zipf:size=1MiB$/],
  ['run etc.csv', /write --trace etc.csv$/],
  ['run broken.conf', /timing or functional$/],
  ['run teachin', /choice is teaching$/],
  ['run --trace etc.csv', /setway kv analyze.*memcached:trace=FILE$/],
  ['run --trace zipf:accesses=1k,seed=3', /--set seed=N.*--seed/],
  ['run --set workload=[{trace:\tzipf}]', /use the key generator or kernel$/],
  ['run --set llc.size=2MiB', /Did you mean machine.caches.llc.size\?$/],
  ['run --set machine.llc.size=2MiB', /Did you mean machine.caches.llc.size\?$/],
  ['trace info zipf:accesses=1k --format champsim', /expected a trace in the workload$/],
  ['trace generate zipf:accesses=1k --out z.csv.gz', /a CSV file/],
  ['trace generate zipf:accesses=1k --line 128 --out z.swt', /^--line: found no kernel/],
  ['locality hints a.trace --size 1KiB --out h.champsim.xz', /format has no hints/],
])('%s is refused with advice', async (line, message) => {
  expect(await here(line)).toEqual(refused(message));
});

test.each([
  ['locality curve a.trace --sizes 100', /^setway: --sizes: found 100 B/],
  ['locality curve a.trace --sample-rate 0.5', /^setway: --sample-rate: found/],
  ['locality corun a.trace a.trace --rates 0,1', /^setway: --rates: found/],
  ['locality bound size --size 1KiB', /^setway: size: found/],
])('%s names what is at fault as it was typed', (line, message) => {
  expect(spawned(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test('a string in a workload is what --trace takes, relative to its file', async () => {
  const folder = directoryWith(FILES);
  const set = ['workload.0.skew=2'];
  const { workload } = await loadExperiment(join(folder, 'named.yaml'), { set });
  expect(workload).toMatchObject([
    { generator: 'zipf', size: 2 ** 21, skew: 2 },
    { kernel: resolve('kernels/gemm.c'), define: { N: 8 } },
    { trace: join(folder, 'a.trace') },
  ]);
  const alone = await loadExperiment('teaching', { set: ['workload=stream'] });
  expect(alone.workload).toMatchObject([{ generator: 'stream' }]);
});

test('values after the name of a kernel are as -D gives them', async () => {
  const input = 'gemm-tiled:N=16,TILE=4';
  for (const analyse of [kernelModel, kernelOptimize]) {
    const apart = await analyse('gemm-tiled', { define: { N: 16, TILE: 4 } });
    expect(await analyse(input)).toEqual({ ...apart, input });
    await expect(analyse(input, { define: { N: 8 } })).rejects.toThrow('found N, which -D also gives');
  }
});

test('sizes and ranked values may be ranges', async () => {
  const { rows } = await jsonOf('locality curve a.trace --sizes 64..256');
  expect(rows.map(({ size }) => size)).toEqual([64, 128, 256]);
  const line = 'kernel optimize gemm-tiled:N=16 --rank TILE=4..16 --sizes 1KiB..2KiB --json';
  const { ranking, before } = JSON.parse(spawned(line).stdout);
  expect(new Set(ranking.map(({ define }) => define.TILE))).toEqual(new Set([4, 8, 16]));
  expect(before.rows.map(({ size }) => size)).toEqual([1024, 2048]);
});

test('a trace whose name ends in .txt is text', async () => {
  const folder = directoryWith(FILES);
  await here('trace convert a.trace a.txt', folder);
  expect(readFileSync(join(folder, 'a.txt'), 'utf8')).toMatch(/^0 R 0x40\b/m);
});

test.each(['trace info a.trace', 'describe teaching', 'list'])('%s has a version', async (line) => {
  expect((await jsonOf(line)).version).toBe(1);
});

test('list has the shipped kernels', async () => {
  const { kernels } = await jsonOf('list kernels');
  expect(kernels.find(({ name }) => name === 'sor').summary).toMatch(/^Successive over-relaxation/);
});
