import { existsSync, linkSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { simulate, sweep } from '../../src/index.js';
import { lines, loads, range, repeat, run, trace } from '../support.js';

const folder = () => mkdtempSync(join(tmpdir(), 'setway-taps-'));
const machine = { cores: 2, caches: { l1: lines(1), llc: lines(2, { sharedBy: 'all' }) } };
const recordsIn = (path) => readFileSync(path, 'utf8').trim().split('\n');

async function tapped(keys, cache, stream, ...programs) {
  const out = join(folder(), 'tap.trace');
  await run({ mode: 'functional', machine, ...keys, taps: [{ cache, stream, out }] }, ...programs);
  return recordsIn(out);
}

it('writes what reaches a level, and what misses there', async () => {
  const text = trace('R A', 'R A', 'W B 4', 'R A', 'R C');
  expect(await tapped({}, 'l1', 'accesses', text)).toHaveLength(5);
  expect(await tapped({}, 'llc', 'accesses', text)).toEqual([
    '0 R 0x0 1',
    '0 W 0x40 4',
    '0 R 0x0 1',
    '0 R 0x80 1',
  ]);
  expect(await tapped({}, 'llc', 'misses', text)).toEqual(['0 R 0x0 1', '0 W 0x40 4', '0 R 0x80 1']);
  expect(await tapped({ warmup: 3 }, 'llc', 'misses', text)).toEqual(['0 R 0x80 1']);
});

it('keeps all 64 bits of addresses and PCs, and splits an access that spans lines', async () => {
  const text = '7 R 0xffff80000000003c 8 pc=0xffffffff81000000 hint=evict-me\n';
  expect(await tapped({}, 'l1', 'misses', text)).toEqual([
    '0 R 0xffff80000000003c 4 pc=0xffffffff81000000 hint=evict-me',
    '0 R 0xffff800000000040 4 pc=0xffffffff81000000 hint=evict-me',
  ]);
});

it.each(['lru', 'opt', 'ship'])(
  'gives a trace on which the level alone misses as it did, under %s',
  async (policy) => {
    const llc = { size: '4KiB', ways: 4, sharedBy: 'all', policy };
    const programs = [loads(repeat(150, range(70)), 'pc=10'), loads(repeat(900, range(9)), 'pc=20')];
    const out = join(folder(), 'llc.swt.gz');
    const keys = { mode: 'functional', machine: { cores: 2, caches: { l1: lines(2), llc } } };
    const whole = await run({ ...keys, taps: [{ cache: 'llc', out }] }, ...programs);
    const alone = await simulate({
      ...keys,
      machine: { cores: 2, caches: { llc } },
      workload: [{ trace: out }],
    });
    expect(alone.caches.llc.accesses).toBe(150 * 70 + 900 * 9);
    expect(alone.caches.llc.misses).toBe(whole.caches.llc.misses);
  },
);

it('leaves no file when the run fails, and never replaces an input', async () => {
  const place = folder();
  const [input, out, link] = ['in.trace', 'out.swt', 'link.trace'].map((name) => join(place, name));
  writeFileSync(input, `${loads(range(20_000))}nonsense\n`);
  linkSync(input, link);
  const tap = (path, cache = 'l1') => ({
    machine,
    workload: [{ trace: input }],
    taps: [{ cache, out: path }],
  });
  await expect(simulate(tap(out))).rejects.toThrow(/in.trace.*20001/);
  expect(readdirSync(place).sort()).toEqual(['in.trace', 'link.trace']);
  await expect(simulate(tap(input))).rejects.toThrow(/taps.0.out: .* also uses/);
  await expect(simulate(tap(link))).rejects.toThrow(/taps.0.out: .* also uses/);
  await expect(simulate(tap(out, 'lcc'))).rejects.toThrow(/taps.0.cache: found "lcc".*llc/);
  await expect(simulate(tap(join(place, 'gone', 'out.swt')))).rejects.toThrow(/gone/);
  await expect(
    sweep({ ...tap(out), sweep: { seed: [1, 2] } }, { out: join(place, 'sweep') }),
  ).rejects.toThrow(/taps: .* in a sweep/);
  expect(existsSync(out)).toBe(false);
});
