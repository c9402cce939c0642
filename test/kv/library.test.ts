import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kvAnalyze, kvSimulate } from '../../src/library/kv.js';
import { InputError } from '../../src/support/errors.js';
import { directoryWith } from '../experiment/helpers.js';

const saved = (name, text) => join(directoryWith({ [name]: text }), name);
const trace = () => saved('gets.csv', 'key,size\na,600\nb,600\na,600\nc,600\na,600\n');

test('a bare capacity counts objects, and one with a unit bytes', async () => {
  const { rows } = await kvSimulate(trace(), { policy: ['lru', 'fifo'], capacity: [2, '1KiB'] });
  expect(rows.map(({ policy, unit, misses }) => `${policy} ${unit} ${misses}`)).toEqual([
    ...['lru objects 3', 'lru bytes 5'],
    ...['fifo objects 4', 'fifo bytes 5'],
  ]);
});

test('a limit is measured after the warm-up', async () => {
  const { rows } = await kvSimulate(trace(), { capacity: 2, warmup: 2, limit: 2 });
  expect(rows[0]).toMatchObject({ requests: 2, misses: 1 });
});

test('an analysis takes a limit and windows', async () => {
  const { requests, keys, uniqueKeys } = await kvAnalyze(trace(), { limit: 4, window: 2 });
  expect([requests, keys, uniqueKeys[0].keys]).toEqual([4, 3, [2, 2]]);
});

test('parameters give the same as an object and as a file', async () => {
  const analysis = await kvAnalyze({ pool: 'usr', requests: 500 });
  expect([analysis.requests, analysis.valueSizes.byKey.max]).toEqual([500, 2]);
  expect(await kvAnalyze(saved('usr.yaml', 'pool: usr\nrequests: 500\n'))).toEqual(analysis);
});

test('a signal ends a generated workload', async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort(new Error('enough')) };
  await expect(kvSimulate({ requests: 1e9 }, { ...options, capacity: 10 })).rejects.toThrow('enough');
});

test.each([
  ['a.csv', { policies: ['lru'] }, /kvSimulate.*policies/],
  ['a.csv', { capacity: 0 }, /kvSimulate: capacity: found 0/],
  [{ pool: 'etc' }, { format: 'csv' }, /only with a trace/],
  [{ pol: 'etc' }, {}, /pol/],
  [7, {}, /found 7, expected a file/],
])('refuses bad input (%#)', async (input, options, message) => {
  const error = await kvSimulate(input, options).catch((reason) => reason);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
