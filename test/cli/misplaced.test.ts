import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kernelModel, kernelOptimize, kvAnalyze, kvSimulate } from '../../src/index.js';
import { storedPage } from '../../src/report/html/stored.js';
import { directoryWith, ONE_CACHE, refusalOf } from '../experiment/helpers.js';
import { loads, range, repeat } from '../support.js';
import { refused, setwayHere } from './in-process.js';

const FILES = {
  'a.trace': loads(repeat(4, range(40))),
  'b.trace': loads(repeat(4, range(80))),
  'keys.csv': 'key,size\na,1\nb,1\na,1\n',
};
const EXACT = [
  'curve a.trace',
  'bound a.trace --size 1KiB',
  'hints a.trace --size 1KiB',
  'corun a.trace b.trace',
  'predict a.trace b.trace',
];

test.each([
  ...EXACT.map((line) => [`locality ${line} --json`, `locality ${line.split(' ')[0]}`, /--html$/]),
  ['locality corun a.trace --save', 'locality corun --save', /--html$/],
  ['locality predict a.trace b.trace --save', 'locality predict --save', /--html$/],
  ['trace info a.trace --json', 'trace info', /no command draws it$/],
])('report names the output of %s', async (line, command, advice) => {
  const folder = directoryWith(FILES);
  await setwayHere([...line.split(' '), 'out.json'], folder);
  const message = await refusalOf(storedPage([join(folder, 'out.json')]));
  expect(message).toContain(`found what setway ${command} writes`);
  expect(message).toMatch(advice);
});

test.each([
  ['kv analyze', (keys) => kvAnalyze(keys)],
  ['kv simulate', (keys) => kvSimulate(keys, { capacity: 1 })],
  ['kernel model', () => kernelModel('gemm', { define: { N: 8 } })],
  ['kernel optimize', () => kernelOptimize('gemm', { define: { N: 8 } })],
])('report names the result of %s', async (command, analyse) => {
  const folder = directoryWith(FILES);
  const file = join(folder, 'out.json');
  writeFileSync(file, JSON.stringify(await analyse(join(folder, 'keys.csv'))));
  expect(await refusalOf(storedPage([file]))).toContain(`found what setway ${command} writes`);
});

test.each(EXACT)('locality %s has no use for a seed', async (line) => {
  const args = ['locality', ...line.split(' '), '--seed', '2'];
  expect(await setwayHere(args, directoryWith(FILES))).toEqual(refused(/^seed: found/));
});

test.each([
  'curve a.trace --sample-lines 16',
  'curve a.trace --policy footprint --sample-rate 0.5 --sizes 1KiB',
  'curve uniform:size=4KiB,accesses=100',
  'corun a.trace uniform:size=4KiB,accesses=100',
])('locality %s takes a seed', async (line) => {
  const args = ['locality', ...line.split(' '), '--seed', '2'];
  expect((await setwayHere(args, directoryWith(FILES))).refusal).toBeUndefined();
});

test('a run that is refused does not say that it runs the base point', async () => {
  const study = `${ONE_CACHE}workload: [{ trace: a.trace }]\nsweep: { seed: [1, 2] }`;
  const folder = directoryWith({ ...FILES, 'my.yaml': study });
  expect(await setwayHere(['run', 'my.yaml', '--json', 'gone/out.json'], folder)).toEqual({
    ...refused(/cannot be written/),
    stderr: '',
  });
});
