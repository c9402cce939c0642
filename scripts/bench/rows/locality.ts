import { closeSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { CurveResult } from '../../../src/locality/curve/result.js';
import { isDataAccess, LineReader } from '../../../src/locality/lines/reader.js';
import { withSource } from '../../../src/run/input.js';
import { withTemporaryFolder } from '../../../src/run/temporary-folder.js';
import { Batch } from '../../../src/trace/batch.js';
import { copyRecord } from '../../../src/trace/records.js';
import { writeTrace } from '../../../src/trace/write.js';
import { execute } from '../process.js';
import { type Bench, formatSeconds, type Measurement, type Row, relativeTime } from '../row.js';
import { type NodeCommand, setway } from '../setway.js';

const REPORTER = new URL('../report-peak-memory.js', import.meta.url).href;
const LINE = 64;
/** libCacheSim's oracleGeneral: time, object, size and next use. */
const PEER_RECORD_BYTES = 24;

const locality = (...args: string[]): NodeCommand => setway('locality', ...args, '--json', '-');

/** Guards against timing an analysis that did less than it was given. */
function requireAccesses(json: string, expected: number): void {
  const { accesses } = JSON.parse(json);
  if (accesses !== expected) throw new Error(`setway analysed ${accesses} accesses, expected ${expected}`);
}

/**
 * Writes each line access as a request for an object, in the peer's quickest format. The peer forgets the request
 * at time 0, so that one is for an object of its own.
 */
async function writeForPeer(trace: string, path: string): Promise<void> {
  const file = openSync(path, 'w');
  writeSync(file, Int32Array.of(0, 0, 2 ** 30, 1, -1, -1));
  await withSource(trace, {}, (source) =>
    new LineReader([{ sources: [source] }], { line: LINE, numbered: false }).read(({ low, high, length }) => {
      const records = Buffer.alloc(PEER_RECORD_BYTES * length);
      for (let i = 0; i < length; i++)
        for (const [word, value] of [0, low[i], high[i], 1, -1, -1].entries())
          records.writeInt32LE(value, PEER_RECORD_BYTES * i + 4 * word);
      writeSync(file, records);
    }),
  ).finally(() => closeSync(file));
}

/** The peer writes `distance:count`, with a huge distance for a first access. It had one more of those. */
function requireSameCurve(peerCounts: string, { rows }: CurveResult): void {
  const counts = [...peerCounts.matchAll(/(\d+):(\d+)/g)].map(([, distance, count]) => [+distance, +count]);
  for (const { size, misses } of rows) {
    const theirs = counts.reduce((sum, [distance, count]) => sum + (distance >= size / LINE ? count : 0), -1);
    if (theirs !== misses)
      throw new Error(`at ${size} bytes setway has ${misses} misses and distUtil ${theirs}`);
  }
}

async function againstPeer(
  { stopwatch, libcachesim }: Bench,
  trace: string,
  folder: string,
): Promise<Measurement> {
  const { seconds, stdout } = await stopwatch.best(locality('curve', trace));
  if (libcachesim === undefined) return { ours: formatSeconds(seconds) };
  const requests = join(folder, 'lines.oracleGeneral');
  await writeForPeer(trace, requests);
  const args = [requests, 'oracleGeneral', 'stack_dist', 'cntTxt', join(folder, 'peer')];
  const peer = await stopwatch.best({ program: join(libcachesim, 'distUtil'), args });
  const counts = readdirSync(folder).find((name) => name.endsWith('.cnt')) as string;
  requireSameCurve(readFileSync(join(folder, counts), 'utf8'), JSON.parse(stdout));
  return {
    ours: formatSeconds(seconds),
    other: `distUtil ${formatSeconds(peer.seconds)}`,
    figure: peer.seconds / seconds,
  };
}

function peerRow(name: string, traceIn: (bench: Bench, folder: string) => Promise<string>): Row {
  return {
    name: `locality/lru-curve/${name}`,
    unit: 'x speed',
    target: { atLeast: 5 },
    measure: (bench) =>
      withTemporaryFolder(async (folder) => againstPeer(bench, await traceIn(bench, folder), folder)),
  };
}

async function uniformTrace({ accesses }: Bench, folder: string): Promise<string> {
  const path = join(folder, 'uniform.swt');
  await execute(setway('trace', 'convert', `uniform:size=64MiB,accesses=${Math.ceil(accesses / 4)}`, path));
  return path;
}

/** Without its instruction fetches, which the peer is not given either. */
async function recordedTrace({ inputs }: Bench, folder: string): Promise<string> {
  const path = join(folder, 'data.swt');
  await withSource(await inputs.oneThread('hit-heavy', 'native'), {}, (source) => {
    const stream = source.inOrder();
    const next = async (): Promise<Batch | undefined> => {
      const records = await stream.next();
      if (records === undefined) return undefined;
      const data = new Batch(records.length);
      for (let i = 0; i < records.length; i++)
        if (isDataAccess(records.heads[i])) copyRecord(records, i, data);
      return data.length > 0 ? data : next();
    };
    return writeTrace(path, { next, close: () => stream.close() });
  });
  return path;
}

/** The data grows with the accesses, at a line for every 40. */
function zipf(accesses: number): string {
  return `zipf:size=${LINE * Math.ceil(accesses / 40)},accesses=${accesses},skew=0.8`;
}

/** `withHints` first gives the trace its optimal hints. */
function scalingRow(name: string, [command, ...options]: readonly string[], withHints = false): Row {
  const secondsFor = ({ stopwatch }: Bench, accesses: number): Promise<number> =>
    withTemporaryFolder(async (folder) => {
      const input = withHints ? join(folder, 'hinted.swt') : zipf(accesses);
      if (withHints) await execute(locality('hints', zipf(accesses), '--size', '1MiB', '--out', input));
      const { seconds, stdout } = await stopwatch.best(locality(command, input, ...options));
      requireAccesses(stdout, accesses);
      return seconds;
    });
  return {
    name: `locality/ten-times/${name}`,
    unit: 'x time',
    target: { atMost: 15 },
    async measure(bench) {
      const short = Math.ceil(bench.accesses / 20);
      return relativeTime(await secondsFor(bench, 10 * short), 'a tenth', await secondsFor(bench, short));
    },
  };
}

function memoryRow(name: string, [command, ...options]: readonly string[]): Row {
  return {
    name: `locality/memory/${name}`,
    unit: ' MB',
    target: { atMost: 4000 },
    async measure(bench) {
      const accesses = Math.ceil(2.5 * bench.accesses);
      const { program, args } = locality(command, `uniform:size=64MiB,accesses=${accesses}`, ...options);
      const { seconds, stdout, stderr } = await execute({ program, args: ['--import', REPORTER, ...args] });
      requireAccesses(stdout, accesses);
      const bytes = /^peak bytes: (\d+)$/m.exec(stderr)?.[1];
      if (bytes === undefined) throw new Error('the process did not report its peak memory');
      return {
        ours: `${accesses / 1e6}M accesses in ${formatSeconds(seconds)}`,
        figure: Number(bytes) / 1e6,
      };
    },
  };
}

const BOUND = ['bound', '--size', '1MiB', '--line', '64', '--ways', '8'];
const HINTS = ['hints', '--size', '1MiB', '--ways', '8'];

export const localityRows: readonly Row[] = [
  peerRow('uniform', uniformTrace),
  peerRow('hit-heavy', recordedTrace),
  scalingRow('lru', ['curve', '--by', 'thread,pc', '--ways', '8']),
  scalingRow('relative-error', ['curve', '--relative-error', '1%']),
  scalingRow('absolute-error', ['curve', '--absolute-error', '1024']),
  scalingRow('sample-lines', ['curve', '--sample-lines', '8k']),
  scalingRow('mru', ['curve', '--policy', 'mru']),
  scalingRow('lru-mru', ['curve', '--policy', 'lru-mru'], true),
  scalingRow('opt', ['curve', '--policy', 'opt']),
  scalingRow('bound', BOUND),
  scalingRow('hints', HINTS),
  memoryRow('opt', ['curve', '--policy', 'opt', '--sizes', '1MiB,8MiB,32MiB']),
  memoryRow('bound', BOUND),
  memoryRow('hints', HINTS),
];
