import { expect, it } from 'vitest';
import { drThread, entries } from './samples.js';
import { meaning, recordsIn, refusalOf } from './support.js';

const FETCH = [10, 2, 0x1000];
const each = (types, text) => types.map((type) => [`type ${type}`, [[type, 1, 0x40]], text]);

it.each([
  ...each([2, 3, 4, 5, 7, 8, 41, 43, 45], '0 P 40'),
  ...each([6, 32, 33, 34, 42, 44, 46], '0 P 40 hint=evict-me'),
  ...each([10, 11, 12, 13, 14, 15, 16, 31, 48, 49], '0 I 40'),
  ...each([9, 18, 27, 28, 35, 36, 37, 38, 39, 40, 47], ''),
  ...each([20], '0 F 40'),
  [
    'later rounds of rep',
    [
      [1, 1, 0x40],
      [29, 2, 0x1000],
      [1, 1, 0x41],
    ],
    '0 W 40\n0 W 41',
  ],
  [
    'a round of rep elsewhere',
    [
      [29, 2, 0x2000],
      [1, 1, 0x41],
    ],
    '0 W 41 pc=2000',
  ],
  [
    'what may be fetched',
    [
      [30, 2, 0x1000],
      [30, 3, 0x2000],
      [30, 3, 0x2000],
      [0, 4, 0x40],
    ],
    '0 I 2000 3\n0 R 40 4',
  ],
  [
    'the PCs of a filtered trace',
    [[10, 0, 0x3000], [0, 4, 0x40], FETCH, [0, 4, 0x44]],
    '0 R 40 4 pc=3000\n0 I 1000 2\n0 R 44 4',
  ],
  [
    'a bundle across 2^32',
    [
      [10, 3, 2 ** 32 - 3],
      [17, 2, 0x0405],
    ],
    '0 I fffffffd 3\n0 I 100000000 5\n0 I 100000005 4',
  ],
])('reads %s', async (_, body, text) => {
  expect(await recordsIn(drThread([FETCH, ...body]))).toEqual(await meaning(`0 I 1000 2\n${text}`));
});

it('covers a long flush exactly, before what follows it', async () => {
  const [start, end] = [2n ** 32n - 100n, 2n ** 32n + 20_000_000n];
  const records = await recordsIn(drThread([[20, 0, start], [21, 0, end], FETCH]));
  expect(records.pop()).toEqual((await meaning('0 I 1000 2'))[0]);
  expect(records.reduce((at, { address, size }) => (address === at ? at + BigInt(size) : 0n), start)).toBe(
    end,
  );
});

it('numbers the threads of one file as they start, also where an id comes back', async () => {
  const turn = (tid) => [[22, 4, tid], [24, 4, 900], FETCH];
  const file = entries([
    [25, 0, 1],
    ...turn(900),
    ...turn(5),
    ...turn(900),
    [23, 4, 5],
    ...turn(5),
    [26, 0, 0],
  ]);
  expect((await recordsIn(file)).map(({ thread }) => thread)).toEqual([0, 1, 0, 2]);
});

it('takes the file of a core as one thread', async () => {
  const file = drThread([FETCH, [22, 4, 701], [24, 4, 700], FETCH, [22, 4, -1], [24, 4, -1]], {
    fileType: 0x1_0040,
  });
  expect((await recordsIn(file)).map(({ thread }) => thread)).toEqual([0, 0]);
});

it.each([
  [
    drThread([FETCH]).subarray(0, -12),
    'byte 84: the trace is cut short: found its end, expected more entries and a footer',
  ],
  [drThread([FETCH]).subarray(0, -1), 'expected the rest of an entry'],
  [drThread([FETCH, [50, 0, 0]]), 'byte 72: found an entry of type 50'],
  [drThread([FETCH, [22, 4, 9], [24, 4, 9]]), 'found process 9, expected only process 700'],
  [drThread([FETCH, [17, 9, 0]]), 'a bundle of 9'],
  [drThread([[17, 1, 1]]), 'a bundle with a gap'],
  [drThread([[21, 0, 64]]), 'found the end of a flush'],
  [
    drThread([
      [20, 0, 0],
      [21, 0, 2 ** 40],
    ]),
    'at most 1 GiB',
  ],
  [drThread([[0, 8, -4]]), 'above 2^64'],
  [drThread([]), 'found no records'],
  [
    entries([
      [25, 0, 8],
      [22, 4, 1],
    ]),
    'found version 8',
  ],
  [entries([FETCH]), 'expected the header'],
])('refuses a bad trace (%#)', async (bytes, problem) => {
  expect(await refusalOf(recordsIn(bytes, 'drmemtrace'))).toContain(problem);
});
