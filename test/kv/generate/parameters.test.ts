import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { generateRequests } from '../../../src/kv/generate/generate.js';
import { POOL_NAMES } from '../../../src/kv/generate/limits.js';
import { readWorkload } from '../../../src/library/kv-workload.js';
import { InputError } from '../../../src/support/errors.js';
import { directoryWith } from '../../experiment/helpers.js';
import { setway } from '../../library/helpers.js';
import { workloadOf } from './support.js';

const SAMPLE = `pool: app
requests: 300
keys: 2k
seed: 5
mix: { get: 10, delete: 2 }
popular: { skew: 1.2 }
recent: { age: 0.5, decay: 2 }
keySize: 20
valueSize: { table: { 8: 0.25, 1KiB: 0.25 }, scale: 100, shape: 0.1, max: 4KiB }
hourly: { start: 3, seconds: 0.001 }
`;

const fileWith = (text) => join(directoryWith({ 'my.yaml': text }), 'my.yaml');

test('a file overrides its pool, the options the file, and --set the options', async () => {
  const options = { keys: 50, requests: 7, startHour: 9, set: ['requests=8', 'valueSize.table.8=null'] };
  const workload = await readWorkload(fileWith(SAMPLE), options);
  expect(workload).toMatchObject({ keys: 50, requests: 8, seed: 5, mix: { get: 10, set: 4, delete: 2 } });
  expect(workload.hourly).toMatchObject({ start: 9, seconds: 0.001 });
  expect(workload.keySize).toEqual({ table: { 20: 1 } });
  expect(workload.valueSize.table).toEqual({ 1024: 0.25 });
});

test.each(POOL_NAMES)('the parameters of %s read back as they are', async (pool) => {
  for (const startHour of [undefined, 4]) {
    const workload = await readWorkload(undefined, { pool, startHour });
    expect(await readWorkload(fileWith(stringify(workload)), {})).toEqual(workload);
  }
});

test.each([
  ['pool: etcc', /my.yaml:1: pool: found "etcc", expected etc, usr, .* nearest valid choice is etc/],
  ['pool: etc\npopular: { skwe: 1 }', /my.yaml:2: popular: found the unknown key "skwe".* is skew/],
  ['keys: 2G', /keys: found "2G", expected a whole number from 2 to 1000000000/],
  ['mix: { get: 0, set: 0, delete: 0 }', /mix: found only zeros/],
  ['mix: { set: 0 }', /mix: found too few gets or sets .* invalidation.deletes of at most 0 /],
  ['invalidation: { deletes: 0.5 }', /invalidation: .* at most 0.1125 /],
  ['keySize: 251', /keySize: found 251, expected a whole number of bytes from 1 to 250 B/],
  ['valueSize: { table: { 1: 0.7, 2: 0.7 } }', /valueSize.table: found probabilities that add up to 1.4/],
  [
    'valueSize: { table: { 1k: 0.1, 1024: 0.1 } }',
    /found the size "1k", expected a mapping from distinct sizes/,
  ],
  [
    'valueSize: { table: { 1: 1 }, scale: 3 }',
    /valueSize.scale: found this key beside a table that adds up to 1/,
  ],
  ['valueSize: { max: 10 }', /found min 15 and max 10/],
  ['valueSize: { scale: 1, shape: -1 }', /almost no sizes from min 15/],
  ['gaps: { zeros: 0 }\nhourly: {}', /my.yaml:1: gaps: found this key beside hourly/],
  ['hourly: { gaps: [{ zeros: 0, scale: 1, shape: 0 }] }', /hourly.gaps: found 1 hours, expected 24/],
  ['# nothing', /my.yaml: found nothing, expected the parameters/],
  ['time_us,op,key', /my.yaml: found no mapping/],
])('refuses %j', async (text, message) => {
  const reading = readWorkload(fileWith(text), {});
  await expect(reading).rejects.toThrow(message);
  await expect(reading).rejects.toBeInstanceOf(InputError);
});

test('a refusal names the option that it is about', async () => {
  await expect(workloadOf('absent.gets=2')).rejects.toThrow(/^--set absent.gets=2: absent.gets: found 2/);
});

test('a damaged file gives sound requests or a refusal', async () => {
  const file = fileWith('');
  const edit = fc.tuple(
    fc.nat(SAMPLE.length),
    fc.nat(3),
    fc.constantFrom('', '0', '-', '9e9', '.', '{', ':', '\n'),
  );
  const property = fc.asyncProperty(edit, async ([at, cut, text]) => {
    writeFileSync(file, SAMPLE.slice(0, at) + text + SAMPLE.slice(at + cut));
    const workload = await readWorkload(file, { requests: 50 }).catch((error) => {
      expect(error).toBeInstanceOf(InputError);
    });
    if (workload === undefined) return;
    const [batch] = generateRequests(
      { ...workload, hourly: undefined, gaps: workload.gaps ?? workload.hourly.gaps[0] },
      1,
    ).batches();
    expect(batch.keySizes.subarray(0, 50).every((size) => size >= 1 && size <= 250)).toBe(true);
    expect(batch.valueSizes.every((size) => size >= 0)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test('the command writes the CSV, and never over its parameters', async () => {
  const cwd = directoryWith({ parameters: SAMPLE });
  const { stdout } = await setway(['kv', 'generate', 'parameters', '--out', 'app.csv', '--json'], { cwd });
  const [header, ...rows] = readFileSync(join(cwd, 'app.csv'), 'utf8').trimEnd().split('\n');
  expect(header).toBe('time_us,op,key,key_size,value_size,ttl,client');
  const count = (op) => rows.filter((row) => row.split(',')[1] === op).length;
  const summary = {
    version: 1,
    requests: 300,
    microseconds: rows.at(-1).split(',')[0] - rows[0].split(',')[0],
    operations: { gets: count('get'), writes: count('set'), deletes: count('delete') },
  };
  expect(JSON.parse(stdout)).toMatchObject(summary);

  const { status } = await setway(['kv', 'generate', 'parameters', '--out', 'parameters'], { cwd });
  expect(status).toBe(2);
  expect(readFileSync(join(cwd, 'parameters'), 'utf8')).toBe(SAMPLE);
});
