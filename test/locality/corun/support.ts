import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { afterAll, expect } from 'vitest';
import { InputError } from '../../../src/support/errors.js';
import { range } from '../../support.js';

/** Returns the path of a name in a folder that goes when the file's tests end, and writes `text` there. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'setway-test-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, text?) => {
    if (text !== undefined) writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
}

const ODD_VALUES = [null, -1, 0, 0.5, 1, 7, 2 ** 31, 2 ** 53, 1e308, 1e-300, 'x', true, [], {}, undefined];

/** Copies of a stored value, each with one part replaced or missing. */
export function mutants(original, count) {
  const random = seedrandom('mutants');
  const pick = (items) => items[Math.floor(random() * items.length)];
  return range(count).map(() => {
    const copy = structuredClone(original);
    let [parent, key] = [copy, pick(Object.keys(copy))];
    while (typeof parent[key] === 'object' && random() < 0.9)
      [parent, key] = [parent[key], pick(Object.keys(parent[key]))];
    parent[key] =
      typeof parent[key] === 'number' && random() < 0.4 ? parent[key] * 2 * random() : pick(ODD_VALUES);
    return JSON.parse(JSON.stringify(copy));
  });
}

/** Each attempt gives miss ratios from 0 to 1, or is refused. Both must happen. */
export async function expectSoundOrRefused(attempts) {
  let refused = 0;
  for (const attempt of attempts) {
    const ratios = await attempt().catch((error) => {
      if (!(error instanceof InputError)) throw error;
      refused++;
      return [];
    });
    expect(ratios.filter((ratio) => !(ratio >= 0 && ratio <= 1 + 1e-9))).toEqual([]);
  }
  expect(refused).toBeGreaterThan(0);
  expect(refused).toBeLessThan(attempts.length);
}
