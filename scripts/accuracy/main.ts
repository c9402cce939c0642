// Compares the cycles of the champsim preset with ChampSim's own. docs/validation.md gives the method.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { Command } from 'commander';
import { simulate } from 'setway';
import { formatNumber, formatPercent, formatTable } from '../../src/report/table.js';
import { openTrace } from '../../src/trace/open.js';
import { summarize } from '../../src/trace/summary.js';
import { execute } from '../bench/process.js';
import { microbenchmarks } from './microbenchmarks.js';
import { encodeLoop } from './program.js';

const MEAN_ERROR = 0.1;
const WORST_ERROR = 0.25;
/** ChampSim reads ahead of what it retires, and starts a trace again at its end. */
const SPARE_INSTRUCTIONS = 2_000;
const MOST_INSTRUCTIONS = 3_000_000;

interface Case {
  readonly name: string;
  readonly trace: string;
  readonly warmup: number;
  readonly measured: number;
}

const path = (text: string): string => resolve(process.env.INIT_CWD ?? '.', text);
const command = new Command('npm run accuracy --')
  .description("compare the cycles of the champsim preset with ChampSim's")
  .argument('[trace...]', 'ChampSim traces to run beside the microbenchmarks')
  .requiredOption('--champsim <path>', 'the program champsim, in its default configuration', path)
  .parse();

function* generatedCases(folder: string): Iterable<Case> {
  for (const { name, body, ...iterations } of microbenchmarks()) {
    const length = body(0).length + 2;
    const [warmup, measured] = [iterations.warmup * length, iterations.measured * length];
    const trace = join(folder, 'loop.champsim');
    writeFileSync(trace, encodeLoop(body, warmup + measured + SPARE_INSTRUCTIONS));
    yield { name, trace, warmup, measured };
  }
}

/** Each trace from cold caches, and its second half after a warm-up. */
async function recordedCases(trace: string): Promise<Case[]> {
  const source = await openTrace(trace, { format: 'champsim' });
  const { instructions } = await summarize(source).finally(() => source.close());
  const length = Math.min(instructions - SPARE_INSTRUCTIONS, MOST_INSTRUCTIONS);
  const half = Math.floor(length / 2);
  return [
    { name: `${basename(trace)}, cold`, trace, warmup: 0, measured: length },
    { name: `${basename(trace)}, warm`, trace, warmup: half, measured: half },
  ];
}

async function compare({ name, trace, warmup, measured }: Case): Promise<[string, number, number]> {
  const args = [
    '--warmup-instructions',
    String(warmup),
    '--simulation-instructions',
    String(measured),
    trace,
  ];
  const { stdout } = await execute({ program: command.opts().champsim, args });
  const theirs = Number(/CPU 0 cumulative IPC: \S+ instructions: \d+ cycles: (\d+)/.exec(stdout)?.[1]);
  const { cycles } = await simulate({
    extends: 'champsim',
    workload: [{ trace, format: 'champsim' }],
    warmup: `${warmup} instructions`,
    limit: `${measured} instructions`,
  });
  return [name, theirs, cycles];
}

const folder = mkdtempSync(join(tmpdir(), 'setway-accuracy-'));
const rows: [string, number, number][] = [];
try {
  for (const each of generatedCases(folder)) rows.push(await compare(each));
  for (const trace of command.args)
    for (const each of await recordedCases(path(trace))) rows.push(await compare(each));
} finally {
  rmSync(folder, { recursive: true });
}
const errors = rows.map(([, theirs, ours]) => Math.abs(ours / theirs - 1));
const [mean, worst] = [errors.reduce((sum, error) => sum + error) / errors.length, Math.max(...errors)];
console.log(
  formatTable(
    ['case', 'ChampSim', 'setway', 'difference'],
    rows.map(([name, theirs, ours]) => [
      name,
      formatNumber(theirs),
      formatNumber(ours),
      formatPercent(ours / theirs - 1),
    ]),
  ),
);
console.log(`\nmean ${formatPercent(mean)}, worst ${formatPercent(worst)}`);
process.exitCode = mean <= MEAN_ERROR && worst <= WORST_ERROR ? 0 : 1;
