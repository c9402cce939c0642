import { Option } from 'commander';
import type { BatchStream } from '../../trace/source.js';
import { WRITTEN_FORMATS, type WrittenFormat } from '../../trace/writers/index.js';

export const TRACE_OUTPUT_HELP =
  'native (.swt), or by its ending text (.trace, .txt), xdin (.xdin) or ChampSim (.champsim); ' +
  'add .gz, .xz, .zst or .bz2 to compress; - is standard output';

export function outFormatOption(): Option {
  return new Option('--out-format <name>', "the output's format, whatever its name").choices(WRITTEN_FORMATS);
}

/** Writes a command's trace, and says on standard error what the format could not hold. `-` is standard output. */
export async function saveTrace(path: string, records: BatchStream, format?: WrittenFormat): Promise<void> {
  const { writeTrace } = await import('../../trace/write.js');
  await writeTrace(path === '-' ? '/dev/stdout' : path, records, {
    format,
    warn: (message) => console.error(`warning: ${message}`),
  });
}
