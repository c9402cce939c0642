import { type Command, InvalidArgumentError } from 'commander';
import { CURVE_POLICIES, type CurvePolicy } from '../../locality/curve/result.js';
import type { CurveSettings } from '../../locality/curve/settings.js';
import { countFrom, INPUT_HELP, listOf, sizeList } from '../options.js';
import { withProgress } from '../progress.js';
import {
  addCommonOptions,
  type CommonFlags,
  checkOutputs,
  deliver,
  lineOption,
  share,
  waysOf,
  waysOption,
} from './options.js';

interface Flags extends CommonFlags, Omit<CurveSettings, 'line' | 'policies' | 'ways' | 'drawn'> {
  readonly line?: number;
  readonly policy?: CurvePolicy[];
  readonly ways?: number | 'full';
}

export function addCurveCommand(locality: Command): void {
  const command = locality
    .command('curve')
    .description('the misses of fully associative caches of every size, in one pass')
    .argument('<input>', INPUT_HELP)
    .addOption(lineOption())
    .option(
      '--policy <names>',
      `any of ${CURVE_POLICIES.join(', ')} (default: lru)`,
      listOf(oneOf(CURVE_POLICIES)),
    )
    .option(
      '--sizes <sizes>',
      'such as 4KiB..64KiB,1MiB, or all (default: powers of two up to the data)',
      sizes,
    )
    .addOption(waysOption("add Smith's estimate for LRU with this many ways"))
    .option(
      '--by <kinds>',
      'add histograms of reuse distance by thread, pc or both',
      listOf(oneOf(['thread', 'pc'])),
    )
    .option(
      '--relative-error <share>',
      'approximate lru: no distance is short by more than this share',
      share(0, 1),
    )
    .option(
      '--absolute-error <lines>',
      'approximate lru: no distance is short by more lines',
      countFrom(1, 2 ** 27),
    )
    .option(
      '--sample-lines <count>',
      'estimate lru from this many lines, in constant memory',
      countFrom(16, 2 ** 24),
    )
    .option('--sample-rate <share>', 'estimate footprint from this share of the accesses', share(0));
  addCommonOptions(command).action(curve);
}

function oneOf<Name extends string>(names: readonly Name[]): (text: string) => Name {
  return (text) => {
    const name = names.find((each) => each === text.toLowerCase());
    if (name === undefined) throw new InvalidArgumentError(`Expected any of ${names.join(', ')}.`);
    return name;
  };
}

function sizes(text: string, earlier?: number[] | 'all'): number[] | 'all' {
  return text.toLowerCase() === 'all' || earlier === 'all' ? 'all' : sizeList(text, earlier);
}

async function curve(input: string, flags: Flags): Promise<void> {
  const [{ analyseInput }, { measureCurves }, { curveTable }, { curvePage }] = await Promise.all([
    import('../../library/locality-input.js'),
    import('../../locality/curve/curves.js'),
    import('../../report/locality/curve-table.js'),
    import('../../report/locality/curve-page.js'),
  ]);
  const { policy: policies = ['lru'], ways, html } = flags;
  const curves = await withProgress((onProgress) =>
    analyseInput(input, { ...flags, onProgress }, async ({ programs, line, files }) => {
      await checkOutputs(flags, files);
      return measureCurves(programs, {
        ...flags,
        line,
        policies,
        ways: waysOf(ways),
        drawn: html !== undefined,
      });
    }),
  );
  const { fineRows: _, ...result } = curves;
  await deliver(
    flags,
    result,
    () => curveTable(result),
    () => curvePage(curves),
  );
}
