import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../src/run/simulate.js';
import { readInputFile, requireUnchanged } from '../../src/sweep/digest.js';
import { openInPlace } from '../../src/sweep/local/trace-copy.js';
import { checkDistinct } from '../../src/trace/distinct-files.js';
import { drThread, timestamp, zipOf } from './samples.js';
import { drain, freshPath, meaning, read, refusalOf } from './support.js';

function folderOf(files) {
  const folder = freshPath('folder');
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const readHere = (folder, format) => read(folder, format, openInPlace);
const load = (address) => [0, 1, address];

const MAIN = drThread([timestamp(0), load(1), load(2), timestamp(2), load(5)], { tid: 900 });
const WORKER = drThread([timestamp(1), load(3), timestamp(1), load(4), timestamp(3), load(6)], { tid: 8 });
const RECORDED = {
  'trace/drmemtrace.app.900.1.trace.zip': zipOf([['chunk.0000', MAIN]]),
  'trace/drmemtrace.app.8.2.trace.gz': gzipSync(WORKER),
  'trace/drmemtrace.app.9.3.trace': drThread([timestamp(0)], { tid: 9 }),
  'trace/._drmemtrace.app.8.2.trace.gz': 'x',
  'trace/cpu_schedule.bin.zip': 'x',
  'raw/drmemtrace.app.900.1.raw.lz4': 'x',
};

describe('a drmemtrace folder', () => {
  it('is one program, in the order of its timestamps to the microsecond', async () => {
    const folder = folderOf(RECORDED);
    const expected = await meaning('0 R 1\n0 R 2\n1 R 3\n1 R 4\n0 R 5\n1 R 6');
    expect(await read(folder)).toEqual(expected);
    expect(await readHere(join(folder, 'trace'), 'drmemtrace')).toEqual(expected);
  });

  it('gives the order of a sort by time, and each thread its own records', async () => {
    const stretch = fc.tuple(fc.nat(50), fc.constantFrom(0, 1, 3, 4087, 4088, 4089));
    const threads = fc.array(fc.array(stretch, { minLength: 1, maxLength: 3 }), {
      minLength: 2,
      maxLength: 3,
    });
    await fc.assert(
      fc.asyncProperty(threads, async (plans) => {
        // An address is the time of its record, and each thread has times of its own.
        const times = [];
        const files = plans.map((plan, file) => {
          let time = file;
          const body = [[0, 1], ...plan].flatMap(([wait, count]) => {
            time += 4 * wait;
            for (let each = 0; each < count; each++) times.push(time);
            return [timestamp(time), ...Array(count).fill(load(time))];
          });
          return [`t.${file}.trace`, drThread(body, { tid: file + 1 })];
        });
        const source = await openInPlace(folderOf(Object.fromEntries(files)));
        const timesOf = async (stream) => {
          const found = [];
          for (let batch = await stream.next(); batch; batch = await stream.next())
            found.push(batch.low.subarray(0, batch.length).join());
          return found.join();
        };
        times.sort((a, b) => a - b);
        expect(await timesOf(source.inOrder())).toBe(times.join());
        expect(await source.threads(1)).toEqual([...plans.keys()]);
        for (const [thread, stream] of source.byThread().entries())
          expect(await timesOf(stream)).toBe(times.filter((time) => time % 4 === thread).join());
        await source.close();
      }),
      { seed: 4, numRuns: 12 },
    );
  });

  it('runs with a core for each thread, in both modes', async () => {
    for (const mode of ['timing', 'functional']) {
      const machine = { cores: 3, caches: { l1: { size: 1024, ways: 2 } } };
      const { cores } = await simulate({ mode, machine, workload: [{ trace: folderOf(RECORDED) }] });
      expect(cores.slice(0, 2).map(({ loads }) => loads)).toEqual([3, 3]);
    }
  });

  it('hands out the records before a fault, and names the file', async () => {
    const cut = drThread([timestamp(9), ...Array(300).fill(load(7))]).subarray(0, -12);
    const source = await openInPlace(folderOf({ 'a.trace': MAIN, 'b.trace': cut }));
    const before = [];
    expect(await refusalOf(drain(source.inOrder(), before))).toMatch(
      /b\.trace, byte \d+: the trace is cut short/,
    );
    expect(before).toHaveLength(303);
    await source.close();
  });

  it.skipIf(process.platform !== 'linux')('leaves no file open when it is closed early', async () => {
    const long = drThread([timestamp(0), ...Array(5000).fill(load(7))]);
    const folder = folderOf({ 'a.trace': long, 'b.trace.zip': zipOf([['chunk.0000', long]]) });
    const before = readdirSync('/proc/self/fd').length;
    const source = await openInPlace(folder);
    await source.threads(2);
    for (const stream of [source.inOrder(), ...source.byThread()]) await stream.next();
    await source.close();
    expect(readdirSync('/proc/self/fd').length).toBeLessThanOrEqual(before);
  });
});

it('takes the cores of cs4223 in turns, in the order of their numbers', async () => {
  const folder = folderOf({
    'a_10.data': '1 0x3\n',
    'a_2.data.gz': gzipSync('0 0x1\n2 0x10\n0 0x2\n'),
    README: 'x',
  });
  expect(await readHere(folder)).toEqual(await meaning('0 R 1\n1 W 3\n0 C 16\n0 R 2'));
});

it.each([
  [{ 'raw/a.raw.gz': 'x' }, 'raw files alone'],
  [{ 'trace/window.0000/a.trace': MAIN }, 'such as window.0000'],
  [{ 'a.trace': '0 R 0', 'b.trace': '0 R 0' }, 'found the text trace a.trace'],
  [{ 'a.trace': MAIN, 'b.trace': '0 R 0\n0 R 0\n0 R 0' }, 'b.trace, byte 0: found an entry of type'],
  [{ 'a.trace': MAIN, 'b.trace': '' }, 'b.trace, byte 0'],
  [{ 'a.trace': MAIN, 'a.trace.gz': gzipSync(MAIN) }, 'twice'],
  [
    { 'a.trace': MAIN, 'b.trace': drThread([load(1)], { pid: 5 }) },
    'process 700 in a.trace and 5 in b.trace',
  ],
  [{ 'a.trace': MAIN, 'b.trace': drThread([load(1), [22, 4, 3]]) }, 'found a second thread'],
  [{ 'a.trace.sz': Buffer.from('ff060000734e61507059', 'hex') }, 'Snappy'],
  [{ 'a_0.data': '0 0x1', 'b_1.data': '0 0x1' }, 'expected the files of one program'],
  [{ 'a_0.data': '0 0x1', 'a_1.data': '' }, 'a_1.data'],
])('refuses a folder that is not one trace (%#)', async (files, problem) => {
  expect(await refusalOf(readHere(folderOf(files)))).toContain(problem);
});

it('refuses a folder under a format that has none', async () => {
  expect(await refusalOf(readHere(folderOf(RECORDED), 'lackey'))).toContain(
    'found a folder with the format lackey',
  );
});

it('keeps outputs off the files of a folder', async () => {
  const folder = folderOf(RECORDED);
  const member = join(folder, 'trace/drmemtrace.app.9.3.trace');
  expect(await refusalOf(checkDistinct('out', member, [folder]))).toContain('also uses');
  await checkDistinct('out', join(folder, 'all.swt'), [folder]);
});

it('lets a sweep notice a changed or added thread, and nothing else', async () => {
  const folder = folderOf({ 'a.trace': MAIN, 'b.trace': WORKER });
  const known = await readInputFile(folder);
  writeFileSync(join(folder, 'notes.txt'), 'x');
  writeFileSync(join(folder, 'a.trace'), MAIN);
  await requireUnchanged(known);
  writeFileSync(join(folder, 'c.trace'), '');
  await expect(requireUnchanged(known)).rejects.toThrow('has changed');
  expect((await readInputFile(folderOf({ 'a.trace': MAIN, 'b.trace': MAIN }))).digest).not.toBe(known.digest);
});
