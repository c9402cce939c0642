import { InputError } from '../../support/errors.js';
import { parseSize } from '../../support/units.js';
import { quote } from '../../support/values.js';
import { refuseUnknownOptions, type SlurmOptions } from '../options.js';

const MEBIBYTE = 2 ** 20;
/** Node does not start in less; and a bare 4000, which is megabytes to `sbatch`, is bytes here. */
const LEAST_MEMORY = 64 * MEBIBYTE;
const TIME = /^((\d+-)?\d+(:\d+){0,2}|unlimited|infinite)$/i;

/** The flags for `sbatch`. They go on its command line, without a shell, and never into the script. */
export function resourceFlags(options: SlurmOptions): string[] {
  refuseUnknownOptions(options, ['partition', 'time', 'memory']);
  const { partition, time, memory } = options;
  const flags: string[] = [];
  if (partition !== undefined) {
    if (partition === '') throw new InputError('partition: found nothing, expected a name');
    flags.push(`--partition=${partition}`);
  }
  if (time !== undefined) {
    if (!TIME.test(String(time))) {
      throw new InputError(
        `time: found ${quote(time)}, expected minutes, H:MM:SS or D-H, such as 90 or 1:30:00`,
      );
    }
    flags.push(`--time=${time}`);
  }
  if (memory !== undefined) {
    const bytes = parseSize(memory) ?? 0;
    if (bytes < LEAST_MEMORY) {
      throw new InputError(`memory: found ${quote(memory)}, expected a size of at least 64MiB, such as 4GiB`);
    }
    flags.push(`--mem=${Math.ceil(bytes / MEBIBYTE)}M`);
  }
  return flags;
}
