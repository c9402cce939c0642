import { describe, expect, it } from 'vitest';
import { localityCorun } from '../../src/library/corun.js';
import { localityBound, localityCurve, localityHints } from '../../src/library/locality.js';
import { localityPredict } from '../../src/library/predict.js';
import { InputError } from '../../src/support/errors.js';
import { loadsOf } from '../library/helpers.js';
import { range, repeat } from '../support.js';

/** Ten times round a loop, as a script gives it: to be read only once. */
const loop = (lines) => ({ accesses: loadsOf(repeat(10, range(lines))).values() });
const ENDLESS = 'loop:size=4KiB,accesses=1T';

/** Each finds the miss ratio of the input in an LRU cache of 1 KiB. */
const FAMILY = {
  localityCurve: async (input, options) =>
    (await localityCurve(input, { sizes: ['1KiB'], ...options })).rows[0].missRate,
  async localityBound(input, options) {
    const { rows, accesses } = await localityBound(input, { size: '1KiB', line: 64, ...options });
    return rows[0].misses / accesses;
  },
  async localityHints(input, options) {
    const { rows, accesses } = await localityHints(input, { size: '1KiB', ...options });
    return rows[0].misses / accesses;
  },
  localityCorun: async (input, options) =>
    (await localityCorun([input], { sizes: ['1KiB'], ...options })).rows[0].alone,
  async localityPredict(input, options) {
    const { runs } = await localityPredict([input, loop(4), loop(8)], { sizes: ['1KiB'], ...options });
    return runs[2].leftOut.rows[0].measured;
  },
};

describe.each(Object.entries(FAMILY))('%s', (name, missRateOf) => {
  it("takes a script's accesses, and sizes as text", async () => {
    expect([await missRateOf(loop(16)), await missRateOf(loop(17))]).toEqual([0.1, 1]);
  });

  it.each([
    [{ lien: 64 }, 'found the unknown key "lien"'],
    [{ seed: -1 }, 'seed: found -1, expected'],
  ])('refuses %j under its own name', async (options, message) => {
    const error = await missRateOf(ENDLESS, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`${name}: ${message}`);
  });

  it.each([undefined, null, 7, ['a.trace']])('refuses %j as an input', async (input) => {
    await expect(missRateOf(input)).rejects.toThrow(InputError);
  });

  it('reports progress, and stops when told to', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort(new Error('enough')) };
    await expect(missRateOf(ENDLESS, options)).rejects.toThrow('enough');
  });
});

it('names an input as it was given, with its keys', async () => {
  const input = 'loop:size=1KiB,accesses=100';
  expect(await localityCurve(input)).toMatchObject({ input, accesses: 100 });
});
