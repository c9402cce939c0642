import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { analyzeKv } from '../../src/kv/analyze/analyze.js';
import { parseSpan } from '../../src/kv/analyze/span.js';
import { Spread } from '../../src/kv/analyze/spread.js';
import { formatKvAnalysis } from '../../src/report/kv-analysis.js';
import { analysisPage } from '../../src/report/kv-page.js';
import { range } from '../support.js';
import { refusalOf } from '../trace/support.js';
import { gets, randomBelow, request, script, sourceOf } from './support.js';

const analyze = (requests, ...windows) =>
  analyzeKv(
    sourceOf(requests, { batchSize: 64 }),
    windows.length > 0 ? { windows: windows.map(parseSpan) } : {},
  );

const SMALL = script(
  'set A 10 at=100',
  'get A 10',
  'get B 0 at=101',
  'set B 30',
  'get A 10 at=103',
  'delete C',
);

describe('kv analyze', () => {
  it('gives every field of version 1, as worked out by hand', async () => {
    const stored = JSON.parse(
      readFileSync(new URL('../fixtures/kv/analysis-1.json', import.meta.url), 'utf8'),
    );
    expect(await analyze(SMALL, '2s')).toMatchObject(stored);
  });

  it('agrees with plain counting on random requests', async () => {
    const below = randomBelow(4);
    const requests = range(3000).map((index) =>
      request(below(5) ? 'get' : 'set', below(1 + below(300)), { time: 7 * index }),
    );
    const { uniqueKeys, reuse, popularity } = await analyze(requests, '1ms', '500');
    const reads = requests.filter(({ op }) => op === 'get');
    const distinct = (from, to) =>
      new Set(reads.filter(({ time }) => time >= from && time < to).map(({ key }) => key)).size;
    expect(uniqueKeys[0].keys).toEqual(
      range(21).map((window) => distinct(1000 * window, 1000 * window + 1000)),
    );
    expect(uniqueKeys[1].keys).toEqual(
      range(6).map((window) => distinct(3500 * window, 3500 * window + 3500)),
    );

    const timesByKey = new Map();
    for (const { key, time } of reads) timesByKey.set(key, [...(timesByKey.get(key) ?? []), time]);
    const lists = [...timesByKey.values()].sort((a, b) => b.length - a.length);
    const gaps = lists
      .flatMap((times) => times.slice(1).map((time, index) => (time - times[index]) / 7))
      .sort((a, b) => a - b);
    expect(reuse.requests).toMatchObject({
      count: gaps.length,
      p50: gaps[Math.ceil(gaps.length / 2) - 1],
      max: gaps.at(-1),
    });
    expect(reuse.microseconds.mean).toBeCloseTo((7 * gaps.reduce((sum, gap) => sum + gap)) / gaps.length, 6);
    expect(popularity.counts.flatMap(({ gets, keys }) => range(keys).map(() => gets))).toEqual(
      lists.map(({ length }) => length),
    );
  });

  it('puts each value in the first bin that holds it', () => {
    const upTo = (value) => {
      const spread = new Spread();
      spread.add(value);
      return spread.distribution().bins[0].upTo;
    };
    const values = [0, 64, 65, 80, 81, 128, 129, 2 ** 32, 2 ** 32 + 1, 2 ** 53 - 1];
    expect(values.map(upTo)).toEqual([0, 64, 80, 80, 96, 128, 160, 2 ** 32, 1.25 * 2 ** 32, 2 ** 53]);
  });

  it("uses the paper's windows on a long trace, and requests where there is no clock", async () => {
    const long = await analyze(script('get A', 'get A 1 at=86400'));
    expect(long.uniqueKeys.map(({ amount }) => amount)).toEqual([300e6, 3600e6]);
    const { uniqueKeys, reuse } = await analyze(script(gets('ABA')));
    expect([uniqueKeys[0].unit, reuse.microseconds, reuse.requests.max]).toEqual(['requests', null, 2]);
  });

  it('says when time runs backward', async () => {
    const { warnings, reuse } = await analyze(script('get A 1 at=5', 'get B 1 at=7', 'get A 1 at=1'));
    expect([warnings, reuse.microseconds.max]).toEqual([[expect.stringContaining('runs backward')], 2e6]);
  });

  it('refuses windows that make no sense', async () => {
    expect(['5m', '0s', '1.5', 'soon'].map(parseSpan)).toEqual([undefined, undefined, undefined, undefined]);
    expect(await refusalOf(analyze(SMALL, '1us'))).toContain('3,000,001 windows');
    expect(await refusalOf(analyze(script(gets('A')), '1s'))).toContain('time never advances');
  });

  it('draws cumulative curves that end at the whole', async () => {
    const blocks = analysisPage(await analyze(SMALL)).sections.flatMap((section) => section.blocks);
    const chart = (title) => blocks.find((block) => block.title === title);
    expect(chart('Value sizes').x).toEqual([1, 10, 30]);
    expect(chart('Value sizes').series.map(({ values }) => values)).toEqual([
      [0, 0.5, 1],
      [0.2, 0.8, 1],
      [0, 0.25, 1],
    ]);
    expect(chart('Gets by rank').series[0].values).toEqual([2, 1]);
  });

  it.each(['get A 0', 'set A', 'delete A'])(
    'shows no empty figure for the single request "%s"',
    async (line) => {
      const analysis = await analyze(script(line));
      expect(formatKvAnalysis(analysis) + JSON.stringify(analysisPage(analysis))).not.toMatch(
        /NaN|null|undefined|Infinity/,
      );
    },
  );
});

it("takes no value size from a production log's get that missed", async () => {
  const requests = script('get A 0', 'get B 0', 'set B 30', 'get B 30', 'set C 0');
  const { valueSizes } = await analyzeKv(sourceOf(requests, { isProductionLog: true }));
  expect(valueSizes).toMatchObject({ byKey: { count: 2, mean: 15 }, byRequest: { count: 3, mean: 20 } });
});
