import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/support/errors.js';
import { loadText } from './helpers.js';

const TEXT = `extends: tiled-16
timeSlice: 10k
machine:
  caches:
    llc:
      writeAllocate: false
      policy: { name: drrip, selectorBits: 5 }
  memory:
    dram: { tCAS: 40 }
workload:
  - generator: loop
    size: 1MiB
    writes: 0.25
    replay: true
  - generator: stream
hints:
  - hint: bypass
    program: 1
`;

test.each([
  ['capitals', TEXT.toUpperCase()],
  ['small letters', TEXT.toLowerCase()],
  ['all values in quotes', TEXT.replace(/: ([\w.-]+)/g, ': "$1"')],
  ['tabs', TEXT.replace(/^( {2})+/gm, (spaces) => '\t'.repeat(spaces.length / 2))],
  [
    'tabs, with spaces to line a list up',
    TEXT.replace(/^ {2}/gm, '\t').replace(/^\t {2}(llc|dram)/gm, '\t\t$1'),
  ],
])('an experiment written with %s is the same', async (_, text) => {
  expect(await loadText(text)).toEqual(await loadText(TEXT));
});

test('--set takes any letter case too', async () => {
  const { machine } = await loadText(TEXT, { set: ['Machine.Caches.LLC={ WAYS: 8 }'] });
  expect(machine.caches.llc.ways).toBe(8);
});

test('names of caches keep their letter case', async () => {
  const { machine } = await loadText(
    'MACHINE: { Caches: { Core: { Size: 64, Ways: 1 }, L2: { size: 64, ways: 1 } } }',
  );
  expect(Object.keys(machine.caches)).toEqual(['Core', 'L2']);
});

test('a damaged experiment loads or is refused', async () => {
  const noise = fc.constantFrom(
    '',
    '\n',
    '\t',
    ' ',
    ':',
    '-',
    '[',
    '{',
    '}',
    '&a ',
    '*a',
    '"',
    '#',
    '!',
    '|',
    '9e99',
    '\0',
    'null',
  );
  const edits = fc.array(fc.tuple(fc.nat(TEXT.length), fc.nat(12), noise), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(edits, fc.nat(3 * TEXT.length), async (all, end) => {
    const text = all.reduce((now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut), TEXT);
    const outcome = await loadText(text.slice(0, end)).catch((error) => error);
    expect(outcome instanceof InputError || 'machine' in outcome, String(outcome.stack)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
