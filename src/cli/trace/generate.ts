import { type Command, Option } from 'commander';
import { presetNames } from '../../experiment/presets.js';
import type { Progress } from '../../run/run.js';
import { InputError } from '../../support/errors.js';
import { Head, Op } from '../../trace/batch.js';
import { checkDistinct } from '../../trace/distinct-files.js';
import type { BatchStream } from '../../trace/source.js';
import type { WrittenFormat } from '../../trace/writers/index.js';
import { seedOption, size } from '../options.js';
import { withProgress } from '../progress.js';
import { outFormatOption, saveTrace, TRACE_OUTPUT_HELP } from './trace-output.js';

interface Options {
  readonly out: string;
  readonly outFormat?: WrittenFormat;
  readonly seed?: number;
  readonly line?: number;
}

const PROGRESS_MS = 200;

export function addGenerateCommand(trace: Command): void {
  trace
    .command('generate')
    .description('write the accesses of a generator; "setway list generators" shows them')
    .argument(
      '<generator>',
      'as in zipf:size=1MiB,accesses=1M; or a kernel, or an experiment with one program',
    )
    .requiredOption('--out <file>', TRACE_OUTPUT_HELP)
    .addOption(outFormatOption())
    .addOption(seedOption())
    .addOption(
      new Option('--line <bytes>', "the line size on which a kernel's rows start (default: 64)").argParser(
        size,
      ),
    )
    .action(generate);
}

async function generate(argument: string, { out, outFormat, seed, line }: Options): Promise<void> {
  const { withSource } = await import('../../run/input.js');
  // A bare word means a generator, also if it is misspelt or a file has that name.
  const isName = /^[\w-]+$/.test(argument) && !presetNames().includes(argument.toLowerCase());
  await withSource(isName ? { generator: argument } : argument, { seed, line }, async (source, files) => {
    if (line !== undefined && !files.some((file) => file.endsWith('.c')))
      throw new InputError('--line: found no kernel, expected one: no other addresses depend on the line');
    const records = source.inOrder();
    if (out === '-') await saveTrace(out, records, outFormat);
    else {
      await checkDistinct('--out', out, files);
      await withProgress((show) => saveTrace(out, show ? watched(records, show) : records, outFormat));
    }
    for (const warning of source.warnings?.() ?? []) console.error(`warning: ${warning}`);
  });
}

function watched(records: BatchStream, show: (progress: Progress) => void): BatchStream {
  const startedAt = performance.now();
  let shownAt = startedAt;
  let accesses = 0;
  return {
    async next() {
      const batch = await records.next();
      for (const head of batch?.heads.subarray(0, batch.length) ?? [])
        if ((head & Head.OpMask) <= Op.Atomic) accesses++;
      if (performance.now() - shownAt >= PROGRESS_MS) {
        shownAt = performance.now();
        show({ accesses, seconds: (shownAt - startedAt) / 1000 });
      }
      return batch;
    },
    close: () => records.close(),
  };
}
