import { expect, test } from 'vitest';
import { sweepCsv } from '../../src/report/csv.js';
import { sweepPage } from '../../src/report/html/sweep.js';
import { formatSweep, sweepWarnings } from '../../src/report/sweep.js';
import { valueLabels } from '../../src/sweep/labels.js';
import { summarizeSweep } from '../../src/sweep/summary.js';
import { find, textsOf } from '../report/pages.js';
import { POLICY, SIZE } from './support.js';

const ROLES = { workload: 'workload', seed: 'seed' };

/** Each row is the values of the keys, and then cycles (one number a program) and MPKI, or nothing for a failure. */
function sweepOf(keys, baseline, table) {
  const rows = table.map((row) => {
    const point = Object.fromEntries(keys.map((key, index) => [key, row[index]]));
    const [cycles, mpki, warnings = []] = row.slice(keys.length);
    if (cycles === undefined) return { point, error: 'broken' };
    const caches = { llc: { policy: { name: point[POLICY] } }, l1i: { holds: 'instructions' } };
    const result = {
      experiment: { mode: cycles === 0 ? 'functional' : 'timing', machine: { caches } },
      cores: [cycles].flat().map((own, program) => ({ program, instructions: 1000, cycles: own })),
      cycles: Math.max(...[cycles].flat()),
      instructions: 1000 * [cycles].flat().length,
      caches: { llc: { mpki, misses: mpki } },
      warnings,
    };
    return { point, result };
  });
  const axes = keys.map((key) => {
    const values = [...new Set(rows.map(({ point }) => point[key]))];
    return {
      key,
      label: key.split('.').at(-1),
      role: ROLES[key] ?? 'setting',
      values,
      labels: values.map(String),
    };
  });
  return { version: 1, axes, baseline, rows };
}

const LRU = { [POLICY]: 'lru' };
const standingsOf = (...sweep) => summarizeSweep(sweepOf(...sweep)).standings;
const ranks = (standings) => standings.map(({ rank, label }) => `${rank} ${label}`);

test('speedup is a geometric mean over workloads, MPKI an arithmetic one, and the gap is that of the means', () => {
  const standings = standingsOf([POLICY, 'workload'], LRU, [
    ['lru', 'a', 800, 10],
    ['lru', 'b', 800, 30],
    ['ship', 'a', 400, 8],
    ['ship', 'b', 100, 27],
    ['opt', 'a', 100, 5],
    ['opt', 'b', 100, 15],
  ]);
  expect(ranks(standings)).toEqual(['1 opt', '2 ship', '3 lru']);
  const ship = standings[1];
  expect(ship.speedup).toBeCloseTo(Math.sqrt(2 * 8));
  expect(ship.mpki).toBe(17.5);
  expect(ship.gapClosed).toBe((20 - 17.5) / (20 - 10));
  expect(ship.byWorkload.map(({ speedup }) => speedup)).toEqual([2, 8]);
});

test('every program of a mix counts, not only the slowest', () => {
  const [best] = standingsOf([POLICY], LRU, [
    ['lru', [1000, 400], 1],
    ['ship', [1000, 100], 1],
  ]);
  expect(best.speedup).toBeCloseTo(Math.sqrt(1 * 4));
});

test('each seed is compared with the same seed of the baseline', () => {
  const [random] = standingsOf([POLICY, 'seed'], LRU, [
    ['lru', 1, 100, 1],
    ['lru', 2, 900, 1],
    ['random', 1, 100, 1],
    ['random', 2, 100, 1],
  ]);
  expect(random.speedup).toBeCloseTo(3);
  expect([random.spread.min, random.spread.max]).toEqual([1, 9]);
});

test('a setting that the baseline leaves open is ranked apart, by misses in functional mode', () => {
  const sweep = sweepOf([SIZE, POLICY], LRU, [
    ['1MiB', 'lru', 0, 8],
    ['1MiB', 'fifo', 0, 10],
    ['2MiB', 'lru', 0, 4],
    ['2MiB', 'fifo', 0, 3],
  ]);
  expect(
    formatSweep(sweep)
      .split('\n')
      .slice(0, 5)
      .map((line) => line.trim().split(/ {2,}/)),
  ).toEqual([
    ['rank', 'size', 'policy', 'fewer misses', 'MPKI'],
    ['1', '1MiB', 'lru', '0.0%', '8.000', 'baseline'],
    ['2', '1MiB', 'fifo', '-25.0%', '10.000'],
    ['1', '2MiB', 'fifo', '25.0%', '3.000'],
    ['2', '2MiB', 'lru', '0.0%', '4.000', 'baseline'],
  ]);
});

test('no mean covers fewer workloads than another', () => {
  const summary = summarizeSweep(
    sweepOf([POLICY, 'workload'], LRU, [
      ['lru', 'a', 100, 1],
      ['lru', 'b', 100, 1],
      ['lru', 'c'],
      ['ship', 'a', 10, 1],
      ['ship', 'b'],
      ['ship', 'c', 10, 1],
      ['fifo', 'a', 200, 1],
      ['fifo', 'b', 200, 1],
      ['fifo', 'c', 1, 1],
    ]),
  );
  expect(ranks(summary.standings)).toEqual(['1 lru', '2 fifo', 'undefined ship']);
  expect(summary.standings.map(({ speedup }) => speedup)).toEqual([1, 0.5, undefined]);
  expect(summary.leftOut).toEqual(['workload=c']);
});

test('one workload without misses does not make the mean 0, and no gap is no share', () => {
  const standings = standingsOf([POLICY, 'workload'], LRU, [
    ['lru', 'a', 0, 1],
    ['lru', 'b', 0, 9],
    ['mru', 'a', 0, 0],
    ['mru', 'b', 0, 90],
    ['opt', 'a', 0, 1],
    ['opt', 'b', 0, 9],
  ]);
  expect(ranks(standings)).toEqual(['1 lru', '1 opt', '3 mru']);
  expect(standings[2].missRatio).toBeUndefined();
  expect(standings[2].gapClosed).toBeUndefined();
});

test('a warning is given once', () => {
  const sweep = sweepOf([POLICY], LRU, [
    ['lru', 1, 1, ['never evicted']],
    ['opt', 2, 1, ['never evicted', 'an estimate']],
  ]);
  expect(sweepWarnings(sweep, summarizeSweep(sweep))).toEqual([
    'never evicted (2 of 2 points)',
    'an estimate (policy=opt)',
  ]);
});

test('the CSV keeps names as text and numbers as numbers', () => {
  const sweep = sweepOf([POLICY, SIZE], LRU, [
    ['lru', '1KiB', 100, 4],
    ['opt', '1KiB', 50, 2],
    ['=1+1', '1KiB', 200, 5],
    ['a, "b"', '1KiB'],
  ]);
  expect(sweepCsv(sweep).split('\n')).toEqual([
    `${POLICY},${SIZE},${SIZE}.bytes,speedup,mpkiOverBaseline,gapClosed,rankingIpc,programs.0.ipc,cycles,instructions,ipc,caches.llc.mpki,caches.llc.misses,warnings,error`,
    'lru,1KiB,1024,1,1,0,10,10,100,1000,10,4,4,,',
    'opt,1KiB,1024,2,0.5,1,20,20,50,1000,20,2,2,,',
    "'=1+1,1KiB,1024,0.5,1.25,-0.5,5,5,200,1000,5,5,5,,",
    '"a, ""b""",1KiB,1024,,,,,,,,,,,,broken',
    '',
  ]);
});

const mixOf = () =>
  sweepOf([POLICY], LRU, [
    ['lru', [1000, 250], 10, ['never evicted']],
    ['ship', [500, 125], 4],
    ['opt', [1000, 200], 6],
  ]);

test.each([
  [1009, false],
  [1011, true],
])('%i instructions against 1,000 give the first warning: %s', (instructions, warns) => {
  const sweep = mixOf();
  sweep.rows[1].result.cores[1].instructions = instructions;
  const texts = [
    sweepWarnings(sweep, summarizeSweep(sweep))[0],
    textsOf(sweepPage(sweep), 'warning')[0],
    sweepCsv(sweep),
  ];
  const warning = /program 1 has 1,000 at policy=lru and 1,011 at policy=ship.*limit.*replay: true/;
  expect(texts.map((text) => warning.test(text))).toEqual([warns, warns, warns]);
});

test('workloads of different lengths are not compared with each other', () => {
  const sweep = sweepOf([POLICY, 'workload'], LRU, [
    ['lru', 'a', 1, 1],
    ['lru', 'b', 5, 1],
  ]);
  sweep.rows[1].result.cores[0].instructions = 5000;
  expect(summarizeSweep(sweep).warnings).toEqual([]);
});

test('nothing is ranked against a baseline whose program ended during the warm-up', () => {
  const sweep = mixOf();
  sweep.rows[0].result.experiment.warmup = 100;
  Object.assign(sweep.rows[0].result.cores[1], { instructions: 0, cycles: 0 });
  expect(summarizeSweep(sweep).standings.map(({ rank }) => rank)).toEqual([undefined, undefined, undefined]);
  const reason = 'the baseline has no IPC: program 1 ended during the warm-up';
  expect(formatSweep(sweep)).toContain(reason);
  expect(formatSweep(sweep)).not.toContain('excluded');
  expect(find(sweepPage(sweep), 'Ranking').rows[1]).toContain(reason);
});

test.each([
  [/estimate in llc, as hints/, (_, opt) => Object.assign(opt.caches.llc, { bound: { reasons: ['hints'] } })],
  [/warm-up too/, (_, opt) => Object.assign(opt.experiment, { warmup: 10 })],
  [/policy bypasses/, (own) => Object.assign(own.caches.llc, { bypasses: 1 })],
])('a gap closed over 100%% is explained: %s', (reason, change) => {
  const sweep = mixOf();
  change(sweep.rows[1].result, sweep.rows[2].result);
  expect(formatSweep(sweep)).toMatch(reason);
  expect(textsOf(sweepPage(sweep), 'note').join()).toMatch(reason);
  sweep.rows[1].result.caches.llc.mpki = 6;
  expect(formatSweep(sweep)).not.toContain('exceed');
});

test('means of opposite sign are named, and count only the workloads that they cover', () => {
  const sweep = sweepOf([POLICY, 'workload'], LRU, [
    ['lru', 'a', 0, 4],
    ['lru', 'b', 0, 100],
    ['lru', 'c'],
    ['ship', 'a', 0, 0.5],
    ['ship', 'b', 0, 200],
    ['ship', 'c', 0, 1],
  ]);
  expect(formatSweep(sweep)).toMatch(
    /fewer misses \(geomean\) +MPKI \(mean\).*50\.0% +100\.250.*over 2 of 3 workloads.*differ in sign/s,
  );
  expect(find(sweepPage(sweep), 'Change in llc MPKI').caption).toMatch(
    /Geometric mean over 2 of 3 workloads.*differ in sign/,
  );
});

test("the CSV has each program's IPC, and their geometric mean", () => {
  const [header, lru] = sweepCsv(mixOf())
    .split('\n')
    .map((line) => line.split(','));
  const cells = ['programs.0.ipc', 'programs.1.ipc', 'rankingIpc'].map((name) =>
    Number(lru[header.indexOf(name)]),
  );
  expect(cells).toEqual([1, 4, expect.closeTo(2)]);
});

test('the figures of a mix are shown with alone, and its IPC is explained only where there is one', () => {
  const sweep = mixOf();
  for (const { result } of sweep.rows)
    result.mix = { weightedSpeedup: 1.5, harmonicSpeedup: 0.7, unfairness: 2 };
  expect(formatSweep(sweep)).toMatch(
    /weighted speedup +harmonic speedup +unfairness\n.*1\.500 +0\.700 +2\.000/,
  );
  expect(find(sweepPage(sweep), 'Ranking').rows[0]).toEqual(expect.arrayContaining([1.5, 0.7]));
  const notes = (results) => textsOf(sweepPage(results), 'note').join();
  expect(notes(sweep)).toContain("mix's IPC");
  expect(notes(sweepOf([POLICY], LRU, [['lru', 1, 1]]))).not.toContain('mix');
});

test('warnings are grouped by kind, and caches are told apart', () => {
  const sweep = sweepOf([POLICY], LRU, [
    ['lru', 1, 1, ['program 0 (a) was replayed once', 'l1 never evicted']],
    ['ship', 2, 1, ['program 1 (b) was replayed 1,200 times', 'l2 never evicted']],
  ]);
  expect(sweepWarnings(sweep, summarizeSweep(sweep))).toEqual([
    'program 0 (a) was replayed once (2 of 2 points, with 1 more like it in results.csv)',
    'l1 never evicted (policy=lru)',
    'l2 never evicted (policy=ship)',
  ]);
});

test('points that are still to run are counted once, apart from failures', () => {
  const sweep = sweepOf([POLICY], LRU, [['lru', 1, 1], ['a'], ['b'], ['c']]);
  sweep.rows[1].error = 'it has not run';
  sweep.rows[2].error = 'Slurm task 7_1 is still PENDING';
  expect(formatSweep(sweep).split('\n\n').at(-1)).toBe(
    'failed: policy=c: broken\n2 points are still to run.',
  );
});

test('way masks are labelled in hexadecimal', () => {
  expect(valueLabels([{ name: 'way-masks', masks: [0xff00, 0xff] }])).toEqual([
    'way-masks(masks=0xff00+0xff)',
  ]);
  expect(valueLabels([[12, 3]], 'machine.caches.llc.partition.masks')).toEqual(['0xc+0x3']);
});
