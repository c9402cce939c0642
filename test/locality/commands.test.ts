import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { localityBound, localityCurve, localityHints } from '../../src/library/locality.js';
import { measureCurves } from '../../src/locality/curve/curves.js';
import { boundPage, boundTable } from '../../src/report/locality/bound.js';
import { curvePage } from '../../src/report/locality/curve-page.js';
import { curveTable } from '../../src/report/locality/curve-table.js';
import { hintsPage, hintsTable } from '../../src/report/locality/hints.js';
import { simulate } from '../../src/run/simulate.js';
import { packagePath } from '../../src/support/package-path.js';
import { directoryWith } from '../experiment/helpers.js';
import { setway } from '../library/helpers.js';
import { find, valuesOf } from '../report/pages.js';
import { loads, range, repeat } from '../support.js';
import { mixedLines, programs } from './support.js';

/** The trace of Tables 3.1 to 3.3. The stored results have the misses that follow from them. */
const EXAMPLE = loads('abcddcbadcba', 'pc=400');
const stored = (name) =>
  JSON.parse(readFileSync(packagePath(`test/fixtures/locality/${name}-1.json`), 'utf8'));

describe('the commands', () => {
  it.each([
    ['curve', '--line 64 --policy lru,opt --sizes 128,192 --by pc'],
    ['bound', '--size 192 --line 64 --word 8'],
    ['hints', '--size 192 --line 64 --out hinted.trace'],
  ])('%s reads standard input, and writes all of version 1 and a page', async (name, options) => {
    const cwd = directoryWith({});
    const args = ['locality', name, '-', ...options.split(' '), '--json', '-', '--html', 'page.html'];
    const { status, stdout, stderr } = await setway(args, { cwd, input: EXAMPLE });
    expect([status, stderr]).toEqual([0, '']);
    expect(JSON.parse(stdout)).toMatchObject(stored(name));
    expect(readdirSync(cwd).sort()).toEqual([...(name === 'hints' ? ['hinted.trace'] : []), 'page.html']);
  });

  it('refuses two outputs of one name, with status 2', async () => {
    const cwd = directoryWith({ 'in.trace': EXAMPLE });
    const args = 'locality hints in.trace --size 128 --out same --html same'.split(' ');
    expect(await setway(args, { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('file of its own'),
    });
  });
});

describe('the library', () => {
  it("takes an experiment's programs, line and order, and says what it leaves out", async () => {
    const part = (seed, length) => loads(mixedLines(seed, length, 30));
    const folder = directoryWith({
      'a.trace': `${part(1, 20)}0 B 0\n${part(2, 150)}`,
      'b.trace': `${part(3, 150)}0 B 0\n${part(4, 20)}`,
      'c.trace': part(5, 300),
      'mix.yaml': `mode: functional
machine: { cores: 3, line: 128, caches: { llc: { size: 1KiB, ways: full, sharedBy: all } } }
workload: [{ trace: [a.trace, b.trace] }, { trace: c.trace }]`,
      'warm.yaml': '{ extends: mix.yaml, warmup: 5 }',
    });
    const { caches } = await simulate(join(folder, 'mix.yaml'));
    expect(await localityCurve(join(folder, 'warm.yaml'), { sizes: ['1KiB'] })).toMatchObject({
      line: 128,
      rows: [{ accesses: 640, misses: caches.llc.misses }],
      warnings: [expect.stringContaining('without its warmup')],
    });
    await expect(
      localityHints(join(folder, 'mix.yaml'), { size: 1024, out: join(folder, 'out.swt') }),
    ).rejects.toThrow('found 2 programs');
  });

  it.each([
    [{ polcy: 'lru' }, /localityCurve: found the unknown key "polcy"/],
    [{ policy: 'fifo' }, /localityCurve: policy: found "fifo"/],
    [{ sizes: [] }, /sizes: found/],
    [{ relativeError: 1 }, /relativeError: found 1, expected/],
  ])('refuses %j', async (options, message) => {
    await expect(localityCurve('stream', options)).rejects.toThrow(message);
  });
});

describe('the reports', () => {
  const LOOP = 'loop:size=6400,accesses=1000';

  it('show each curve, with its knees and histograms', async () => {
    const settings = { line: 64, policies: ['lru', 'opt', 'footprint'], by: ['pc'], ways: 3, drawn: true };
    const curves = await measureCurves(programs(loads(repeat(10, range(100)), 'pc=400')), settings);
    const page = curvePage(curves);
    const chart = find(page, 'Miss ratio by cache size');
    expect(chart.markers).toEqual([{ x: 6400, label: 'knee 6.25 KiB' }]);
    expect(valuesOf(chart).lru).toEqual(chart.x.map((size) => (size < 6400 ? 1 : 0.1)));
    expect(valuesOf(chart).smith.slice(2)).not.toContain(null);
    expect(find(page, 'Reuse distance of PC 0x400').series[0].values).toEqual([
      0, 0, 0, 0, 0, 0, 0, 0.9, 0.1,
    ]);
    expect(find(page, 'Average footprint').series[0].values.at(-1)).toBe(100);
    expect(curveTable(curves)).toMatch(
      / 6 KiB +1,000 +100\.00% .*knee at 6\.25 KiB: lru falls from 100\.00% to 10\.00%/s,
    );
  });

  it('show misses against traffic at each block size', async () => {
    const result = await localityBound(LOOP, { size: '8KiB', line: [64, 128] });
    const chart = find(boundPage(result), 'Misses against traffic');
    const points = valuesOf(chart).cache.flatMap((traffic, at) =>
      traffic === null ? [] : [[chart.x[at], traffic]],
    );
    expect(points).toEqual([
      [50 / result.accesses, 800 / result.accesses],
      [100 / result.accesses, 800 / result.accesses],
    ]);
    expect(boundTable(result)).toMatch(/128 B +cache +50 /);
  });

  it('say where the extension misses more than Belady', async () => {
    const result = await localityBound(LOOP, { size: '8KiB', line: 64 });
    const [cache, belady, extended] = result.rows;
    const rows = [cache, belady, { ...extended, misses: belady.misses + 1 }];
    expect(boundTable(result)).not.toContain('belady misses less');
    expect(boundTable({ ...result, rows })).toContain('belady misses less');
  });

  it('show LRU, hinted and OPT side by side', async () => {
    const result = await localityHints(join(directoryWith({ 'in.trace': EXAMPLE }), 'in.trace'), {
      size: 192,
    });
    const { categories, series } = find(hintsPage(result), 'Miss ratio');
    expect(categories).toEqual(['lru', 'rules', 'hinted', 'opt']);
    expect(series[0].values).toEqual([9 / 12, 9 / 12, 6 / 12, 6 / 12]);
    expect(hintsTable(result)).toMatch(/hinted +6 +50\.00% +33\.3% +3 /);
  });
});
