import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { packagePath } from '../../src/support/package-path.js';
import { openTrace, type TraceSource } from '../../src/trace/open.js';
import { joinHalves } from '../../src/trace/records.js';
import { summarize, type TraceSummary } from '../../src/trace/summary.js';
import { writeTrace } from '../../src/trace/write.js';
import { TextTraceEncoder } from '../../src/trace/writers/text.js';
import type { Check, Comparison } from './check.js';
import { capture, captureNumber, readReference } from './reference-text.js';

const FIGURES = {
  threads: (summary) => summary.threads,
  fetches: (summary) => summary.fetches,
  loads: (summary) => summary.loads,
  stores: (summary) => summary.stores,
  prefetches: (summary) => summary.prefetches,
  'data accesses': ({ loads, stores }) => loads + stores,
  'records of computation': ({ records, loads, stores }) => records - loads - stores,
  lines: ({ footprint }) => footprint.lines,
  'data lines': ({ footprint }) => footprint.dataLines,
} satisfies Record<string, (summary: TraceSummary) => number>;

/** The words after the figure in the README; or, where it gives none, the lines of the file to count. */
type Expected = Partial<Record<keyof typeof FIGURES, string | RegExp>>;

const THREADS = 'drmemtrace/threadsig-x64';
const SMALL = 'drmemtrace/drmemtrace.small.x64.trace';
const LACKEY: Expected = { fetches: /^I /gm, loads: /^ [LM] /gm, stores: /^ [SM] /gm };
const WRITEBACKS = /^\d+ \d+ \d+$/gm;

const TRACES: Readonly<Record<string, Expected>> = {
  'champsim/backward.trace.xz': {
    fetches: 'records',
    loads: 'loads',
    stores: 'stores',
    'data lines': 'data lines',
  },
  'champsim/eight-records.trace': { fetches: 'records' },
  'coherence-course/bodytrack_2.data.gz': {
    loads: 'loads',
    stores: 'stores',
    'records of computation': 'compute',
  },
  'coherence-course/canneal.04t.debug': { 'data accesses': 'accesses', threads: 'cores' },
  'dinero/cc1.din': { loads: 'reads', stores: 'writes', fetches: 'fetches' },
  'dinero/mm.din.gz': { loads: /^[03] /gm, stores: /^1 /gm, fetches: /^2 /gm },
  'dinero/simple.32.txt': { 'data accesses': 'fetches' },
  'dramsim3/example.trace': { loads: 'READ', stores: 'WRITE' },
  [THREADS]: {
    threads: 'threads',
    fetches: 'fetched',
    loads: 'loads',
    stores: 'stores',
    prefetches: 'prefetches',
  },
  [SMALL]: { fetches: 'instruction', 'data accesses': 'data accesses', lines: 'distinct lines' },
  'drmemtrace/offline-legacy-trace.gz': {
    threads: 'threads',
    fetches: 'fetched',
    loads: 'loads',
    stores: 'stores',
  },
  'drmemtrace/drmemtrace.allasm_x86_64.trace.zip': {
    fetches: 'instructions',
    'data accesses': 'data accesses',
  },
  'gem5/tgen-simple-mem.trc': { 'data accesses': '64-byte packets', loads: 'read at', stores: 'write at' },
  'lackey/dave.trace': LACKEY,
  'lackey/long.trace.gz': LACKEY,
  'lackey/trans.trace': LACKEY,
  'lackey/yi.trace': LACKEY,
  'pinatrace/pinatrace.out': { loads: 'R', stores: 'W' },
  'pinatrace/simple_parallel_pinatrace.out': { loads: /: R /g, stores: /: W /g },
  'ramulator/403.gcc.gz': { loads: 'lines', stores: WRITEBACKS },
  'ramulator/444.namd.gz': { loads: 'lines', stores: WRITEBACKS },
  'ramulator/cpu.trace': { loads: /^\d/gm, stores: WRITEBACKS },
  'ramulator/dram.trace': { loads: / R$/gm, stores: / W$/gm },
};

/** Its length divides by 64, so a careless reader takes it for a standard trace. */
const FORKED_TRACE = 'champsim/fork-72-byte-mcf_Trace.xz';
const OTHER_TOOLS_RESULTS = /\.(val|jsonl)$|\.good\./;
const NUMBER_WORDS: Readonly<Record<string, number>> = { no: 0, a: 1, Two: 2 };
const BAD_INPUT_STATUS = 2;

async function* checks(folder: string): AsyncIterable<Check> {
  const readme = readReference(folder, 'README.md');
  const scratch = mkdtempSync(join(tmpdir(), 'setway-validate-'));
  try {
    for (const [trace, figures] of Object.entries(TRACES)) {
      const path = join(folder, trace);
      const summary = await withTrace(path, summarize);
      for (const [figure, where] of Object.entries(figures)) {
        const expected = typeof where === 'string' ? stated(readme, trace, where) : linesLike(path, where);
        yield { name: `${trace}: ${figure}`, expected, found: FIGURES[figure as keyof Expected](summary) };
      }
      const kept = await survivesConversions(path, scratch, trace.startsWith('champsim/'));
      yield { name: `${trace}: the same records there and back`, expected: 1, found: Number(kept) };
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  yield { name: 'traces in these folders that were not read', expected: 0, found: unlisted(folder).length };
  yield refusalOfFork(folder, readme);
  yield* runFromFolder(folder, readme);
  yield* reuseDistances(folder, readme);
}

/** The README's line about a trace, from its name on. */
function entryOf(readme: string, trace: string): string {
  return capture(readme, new RegExp(`^[-|] (?:.*?[ /])??${basename(trace)}\\b(.*)`, 'm'))[0];
}

function stated(readme: string, trace: string, words: string): number {
  const [number] = capture(entryOf(readme, trace), new RegExp(`\\b(\\d[\\d,]*|no|a|Two) ${words}`));
  return NUMBER_WORDS[number] ?? Number(number.replaceAll(',', ''));
}

function linesLike(path: string, pattern: RegExp): number {
  const bytes = readFileSync(path);
  return `${path.endsWith('.gz') ? gunzipSync(bytes) : bytes}`.match(pattern)?.length ?? 0;
}

function unlisted(folder: string): string[] {
  const folders = new Set(Object.keys(TRACES).map((trace) => trace.split('/')[0]));
  return [...folders]
    .flatMap((each) => readdirSync(join(folder, each)).map((name) => `${each}/${name}`))
    .filter((trace) => !(trace in TRACES) && trace !== FORKED_TRACE && !OTHER_TOOLS_RESULTS.test(trace));
}

async function withTrace<T>(path: string, use: (source: TraceSource) => Promise<T>): Promise<T> {
  const source = await openTrace(path);
  try {
    return await use(source);
  } finally {
    await source.close();
  }
}

/** To text, from there to native, and for a ChampSim trace back to its own format. */
async function survivesConversions(original: string, scratch: string, isChampSim: boolean): Promise<boolean> {
  let path = original;
  for (const name of ['a.trace', 'b.swt', ...(isChampSim ? ['c.champsim'] : [])]) {
    await withTrace(path, (source) => writeTrace(join(scratch, name), source.inOrder()));
    path = join(scratch, name);
  }
  return (await withTrace(path, digestOf)) === (await withTrace(original, digestOf));
}

async function digestOf(source: TraceSource): Promise<string> {
  const hash = createHash('sha1');
  const encoder = new TextTraceEncoder();
  const stream = source.inOrder();
  for (let batch = await stream.next(); batch; batch = await stream.next())
    hash.update(encoder.encode(batch)[0]);
  return hash.digest('hex');
}

function setway(...args: string[]): { status: number | null; stdout: string; stderr: string } {
  return spawnSync(process.execPath, [packagePath('dist/cli/main.js'), ...args], { encoding: 'utf8' });
}

function refusalOfFork(folder: string, readme: string): Check {
  const { status, stderr } = setway('trace', 'info', join(folder, FORKED_TRACE));
  const named = /found the (\d+)-byte records of a fork/.exec(stderr)?.[1];
  return {
    name: `${FORKED_TRACE}: refused for its record size`,
    expected: captureNumber(entryOf(readme, FORKED_TRACE), /records of (\d+) bytes/),
    found: status === BAD_INPUT_STATUS ? Number(named) : Number.NaN,
  };
}

function* runFromFolder(folder: string, readme: string): Iterable<Check> {
  const { status, stdout, stderr } = setway(
    'run',
    'tiled-16',
    '--trace',
    join(folder, THREADS),
    '--json',
    '-',
  );
  if (status !== 0) throw new Error(stderr);
  const cores: Record<'instructions' | 'loads' | 'stores', number>[] = JSON.parse(stdout).cores;
  const found = {
    threads: cores.filter(({ instructions }) => instructions > 0).length,
    fetched: cores.reduce((sum, { instructions }) => sum + instructions, 0),
    loads: cores.reduce((sum, { loads }) => sum + loads, 0),
    stores: cores.reduce((sum, { stores }) => sum + stores, 0),
  };
  for (const [words, count] of Object.entries(found))
    yield {
      name: `${THREADS} on tiled-16: ${words}`,
      expected: stated(readme, THREADS, words),
      found: count,
    };
}

/** These test the addresses too. DynamoRIO's tool takes an access for the 64-byte line of its first byte alone. */
async function* reuseDistances(folder: string, readme: string): AsyncIterable<Check> {
  const [list] = capture(entryOf(readme, SMALL), /occur ([\d, ]+) times/);
  const distances: number[] = [];
  await withTrace(join(folder, SMALL), async (source) => {
    const stream = source.inOrder();
    let recent: number[] = [];
    for (let batch = await stream.next(); batch; batch = await stream.next()) {
      for (let index = 0; index < batch.length; index++) {
        const line = Math.floor(joinHalves(batch.low[index], batch.high[index]) / 64);
        distances.push(recent.indexOf(line));
        recent = [line, ...recent.filter((other) => other !== line)];
      }
    }
  });
  for (const [distance, expected] of list.split(', ').map(Number).entries()) {
    const found = distances.filter((each) => each === distance).length;
    yield { name: `${SMALL}: reuses at distance ${distance}`, expected, found };
  }
}

export const recordCounts: Comparison = { title: 'Trace readers: record counts', checks };
