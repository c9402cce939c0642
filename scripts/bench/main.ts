// Times whole setway processes beside other simulators. docs/performance.md gives the method.
import { cpus } from 'node:os';
import { formatNumber } from '../../src/support/units.js';
import { Inputs } from './inputs/inputs.js';
import { parseOptions } from './options.js';
import type { Bench, Row } from './row.js';
import { allRows } from './rows/index.js';
import { Stopwatch } from './stopwatch.js';
import { formatOutcomes, type Outcome } from './table.js';

function select(rows: readonly Row[], words: readonly string[] | undefined): readonly Row[] {
  if (words === undefined) return rows;
  const unknown = words.find((word) => !rows.some(({ name }) => name.includes(word)));
  if (unknown === undefined) return rows.filter(({ name }) => words.some((word) => name.includes(word)));
  console.error(`No row's name contains "${unknown}". --list prints the names.`);
  process.exit(2);
}

async function measure(row: Row, bench: Bench): Promise<Outcome> {
  console.error(`measuring ${row.name}`);
  try {
    return { row, measurement: await row.measure(bench) };
  } catch (error) {
    console.error(`${row.name} failed: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
    return { row };
  }
}

const options = parseOptions();
const rows = select(await allRows(), options.rows);
if (options.list) {
  for (const { name } of rows) console.log(name);
} else if (options.prepare) {
  await new Inputs(options).makeAll();
} else {
  const { accesses, runs } = options;
  const bench: Bench = { ...options, inputs: new Inputs(options), stopwatch: new Stopwatch(runs) };
  const outcomes: Outcome[] = [];
  for (const row of rows) outcomes.push(await measure(row, bench));
  const host = `${cpus().length} x ${cpus()[0]?.model}, Node ${process.versions.node}`;
  console.log(`${formatNumber(accesses)} accesses, best of ${runs}; ${host}\n\n${formatOutcomes(outcomes)}`);
}
