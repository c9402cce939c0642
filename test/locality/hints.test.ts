import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { localityHints } from '../../src/library/locality.js';
import { findHints } from '../../src/locality/hints/pacman.js';
import { simulate } from '../../src/run/simulate.js';
import { directoryWith } from '../experiment/helpers.js';
import { functional, lines, loads, range } from '../support.js';
import { slowOpt } from './models.js';
import { mixedLines, programs } from './support.js';

const missesOf = ({ rows }) => Object.fromEntries(rows.map(({ strategy, misses }) => [strategy, misses]));

/** The result, and the text of the hinted trace. */
async function hintsFor(text, options) {
  const folder = directoryWith({ 'in.trace': text });
  const out = join(folder, 'out.trace');
  const result = await localityHints(join(folder, 'in.trace'), { ...options, out });
  return { result, hinted: readFileSync(out, 'utf8') };
}

describe('the optimal hints', () => {
  it.each([
    ['3.4', 2, 'XX..XX..XX.', 'XXXX..XX.XX'],
    ['3.5', 3, 'X...X....X.', 'XXXX..X...X'],
  ])('are those of Table %s', async (_, size, bypasses, misses) => {
    const { result, hinted } = await hintsFor(loads('abcddcebecd'), { size: 64 * size });
    const records = hinted.trimEnd().split('\n');
    expect(records.map((record) => (record.endsWith('hint=evict-me') ? 'X' : '.')).join('')).toBe(bypasses);
    const missesUpTo = (length) => misses.slice(0, length).replaceAll('.', '').length;
    for (const length of range(11).map((time) => time + 1)) {
      const { caches } = await functional(
        { caches: { l1: lines(size) } },
        records.slice(0, length).join('\n'),
      );
      expect(caches.l1.misses).toBe(missesUpTo(length));
    }
    expect(missesOf(result)).toMatchObject({ hinted: missesUpTo(11), opt: missesUpTo(11) });
  });

  it('make LRU miss as a slow OPT does in every set', async () => {
    const traces = fc.array(fc.nat(20), { minLength: 1, maxLength: 120, size: 'max' });
    const small = fc.integer({ min: 1, max: 5 });
    const property = fc.asyncProperty(traces, small, small, async (used, sets, ways) => {
      const { result } = await findHints(programs(loads(used)), { size: 64 * sets * ways, line: 64, ways });
      const bySet = range(sets).map((set) =>
        slowOpt(
          used.filter((line) => line % sets === set),
          ways,
        ),
      );
      const misses = bySet.reduce((sum, own) => sum + own);
      expect(missesOf(result)).toMatchObject({ hinted: misses, opt: misses });
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it.each([
    [4096, 'full'],
    [4096, 4],
    [4608, 8],
    [1024, 1],
  ])('make the simulated LRU cache of %i bytes and %s ways miss as opt does', async (size, ways) => {
    const text = mixedLines(size, 4000, 900)
      .map(
        (unit, time) =>
          `0 ${'RWA'[time % 3]} ${(2 ** 32 - 9000 + 20 * unit).toString(16)} ${time % 50 ? 8 : 200}\n`,
      )
      .join('');
    const { result, hinted } = await hintsFor(text, { size, ways });
    const run = async (trace, policy) =>
      (await functional({ caches: { l1: { size, ways, policy } } }, trace)).caches.l1;
    const [lru, opt, withHints] = [await run(text, 'lru'), await run(text, 'opt'), await run(hinted, 'lru')];
    expect(missesOf(result)).toEqual({ lru: lru.misses, hinted: opt.misses, opt: opt.misses });
    expect(withHints).toMatchObject({ accesses: lru.accesses, misses: opt.misses });
    expect(opt.misses < lru.misses).toBe(ways !== 1);
  });

  it('cut an access whose lines differ, keep its dependants waiting for it, and copy all else', async () => {
    const text = [
      '0 I 400 4',
      '0 R 80 8 hint=bypass',
      '0 R 3c 8 dep',
      '0 C 7',
      '0 R c0 8 dep=1,2',
      '0 R 0 8',
    ];
    const { result, hinted } = await hintsFor(text.join('\n'), { size: 128 });
    expect(hinted.trimEnd().split('\n')).toEqual([
      '0 I 0x400 4',
      '0 R 0x80 8 hint=evict-me',
      '0 R 0x3c 4 dep',
      '0 R 0x40 4 dep=2 hint=evict-me',
      '0 C 7',
      '0 R 0xc0 8 dep=1,3',
      '0 R 0x0 8',
    ]);
    expect(result.warnings).toEqual([
      expect.stringContaining('set aside'),
      expect.stringContaining('adds 1 to'),
    ]);
  });
});

describe('rules by PC', () => {
  const STREAM_PC = '0xffffffff00401010';
  /** A table of 48 lines, and a stream that would push it out of 64. */
  const program = (length, base) =>
    range(length)
      .map((step) => loads([base + (step % 48)], 'pc=401000') + loads([base + 100 + step], `pc=${STREAM_PC}`))
      .join('');
  const machine = { caches: { l1: { size: 4096, ways: 8 } } };

  it('are applied by an experiment to another input', async () => {
    const folder = directoryWith({ 'train.trace': program(500, 0), 'other.trace': program(2000, 7777) });
    const rules = join(folder, 'rules.yaml');
    const result = await localityHints(join(folder, 'train.trace'), { size: 4096, ways: 8, rules });
    expect(result.rules).toEqual([{ hint: 'evict-me', pc: [STREAM_PC] }]);
    const missesOn = async (name, keys) =>
      (await simulate({ ...keys, machine, workload: [{ trace: join(folder, name) }] })).caches.l1.misses;
    expect(missesOf(result)).toEqual({ lru: 1000, rules: 548, hinted: 548, opt: 548 });
    expect(await missesOn('train.trace', { hints: result.rules })).toBe(548);
    expect([await missesOn('other.trace', {}), await missesOn('other.trace', { extends: rules })]).toEqual([
      4000, 2048,
    ]);
  });

  it('select the PCs whose MRU ratio reaches the threshold', async () => {
    // With room for two lines OPT evicts A after access 1 of the three that the first PC makes.
    const text = loads('A', 'pc=10') + loads('BC', 'pc=20') + loads('BC', 'pc=10');
    const selectedAt = async (threshold) =>
      (await findHints(programs(text), { size: 128, line: 64, threshold })).result.rules.flatMap(
        ({ pc }) => pc,
      );
    expect([await selectedAt(0), await selectedAt(1 / 3), await selectedAt(undefined)]).toEqual([
      ['0x10', '0x20'],
      ['0x10'],
      [],
    ]);
  });

  it('name the program where there are several', async () => {
    const { result } = await findHints(programs(loads('AAAAAA', 'pc=10'), loads('ABCDEF', 'pc=10')), {
      size: 128,
      line: 64,
    });
    expect(result.rules).toEqual([{ hint: 'evict-me', pc: ['0x10'], program: 1 }]);
  });
});

it('refuses to write over its input, or rules for a trace without PCs, and then writes nothing', async () => {
  const folder = directoryWith({ 'in.trace': loads('ABC') });
  const [input, out, rules] = ['in.trace', 'out.trace', 'rules.yaml'].map((name) => join(folder, name));
  await expect(localityHints(input, { size: 64, out: input })).rejects.toThrow('expected a file of its own');
  await expect(localityHints(input, { size: 64, out, rules })).rejects.toThrow('expected accesses with PCs');
  expect(readFileSync(input, 'utf8')).toBe(loads('ABC'));
  expect(() => readFileSync(out)).toThrow('ENOENT');
});
