import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { execute } from '../process.js';
import { type Bench, formatSeconds, type Measurement, type Row } from '../row.js';
import { setway } from '../setway.js';

/** A request is a longer record than an access, so there are fewer. */
const ACCESSES_PER_REQUEST = 4;

async function inFolder<T>(parent: string, use: (folder: string) => Promise<T>): Promise<T> {
  await mkdir(parent, { recursive: true });
  const folder = await mkdtemp(join(parent, 'kv-generate-'));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true });
  }
}

function toCsv({ stopwatch, accesses, cache }: Bench, ...args: string[]): Promise<Measurement> {
  const requests = Math.ceil(accesses / ACCESSES_PER_REQUEST);
  return inFolder(cache, async (folder) => {
    const out = join(folder, 'etc.csv');
    const command = setway(
      'kv',
      'generate',
      '--requests',
      `${requests}`,
      ...args,
      '--out',
      out,
      '--json',
      '-',
    );
    const { seconds, stdout } = await stopwatch.best(command);
    const written = JSON.parse(stdout).requests;
    if (written !== requests) throw new Error(`setway wrote ${written} requests, expected ${requests}`);
    return {
      ours: `${requests / 1e6}M requests in ${formatSeconds(seconds)}`,
      figure: requests / 1e6 / seconds,
    };
  });
}

/** A second run would find the points finished, so there is only one. */
function study({ cache }: Bench): Promise<Measurement> {
  return inFolder(cache, async (folder) => {
    const { seconds, stdout } = await execute(
      setway('sweep', 'study-memcached', '--out', folder, '--json', '-'),
    );
    return { ours: `${JSON.parse(stdout).rows.length} points`, figure: seconds };
  });
}

export const kvGenerateRows: readonly Row[] = [
  { name: 'kv-generate/csv', unit: 'M a second', target: { atLeast: 2 }, measure: (bench) => toCsv(bench) },
  {
    name: 'kv-generate/billion-keys',
    unit: 'M a second',
    target: { atLeast: 2 },
    measure: (bench) => toCsv(bench, '--keys', '1G'),
  },
  { name: 'memcached-study', unit: ' s', target: { atMost: 120 }, measure: study },
];
