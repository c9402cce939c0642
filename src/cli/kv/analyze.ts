import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseSpan, type Span } from '../../kv/analyze/span.js';
import { writeFileAtomically } from '../../support/atomic-file.js';
import { htmlOption, listOf } from '../options.js';
import { emit, jsonOption } from '../output.js';
import { checkHtmlPath } from '../output-paths.js';
import { addInput, type InputOptions, refuseTraceName, withRequests } from './input.js';

interface Options extends InputOptions {
  readonly window?: readonly Span[];
  readonly html?: string;
}

export function addAnalyzeCommand(kv: Command): void {
  define(kv.command('analyze'));
  // Commander would show an alias in the help.
  define(kv.command('analyse', { hidden: true }));
}

function define(command: Command): void {
  command
    .description('show the mix, sizes, popularity and reuse of a key-value workload')
    .addOption(
      new Option(
        '--window <spans>',
        'count unique keys in windows of a time (5min) or of requests (10k)',
      ).argParser(listOf(span)),
    );
  addInput(command).addOption(jsonOption()).addOption(htmlOption()).action(analyze);
}

function span(text: string): Span {
  const parsed = parseSpan(text);
  if (!parsed)
    throw new InvalidArgumentError('Expected a time in us, ms, s, min, h or d, or a number of requests.');
  return parsed;
}

async function analyze(path: string | undefined, options: Options): Promise<void> {
  const { json, html, window } = options;
  refuseTraceName('--html', html);
  await checkHtmlPath(html, [path, json === '-' ? undefined : json]);
  const [{ analyzeKv }, { formatKvAnalysis }] = await Promise.all([
    import('../../kv/analyze/analyze.js'),
    import('../../report/kv-analysis.js'),
  ]);
  const analysis = await withRequests(path, options, (source) => analyzeKv(source, { windows: window }));
  await emit(json, analysis, () => formatKvAnalysis(analysis));
  if (html === undefined) return;
  const [{ analysisPage }, { renderPage }] = await Promise.all([
    import('../../report/kv-page.js'),
    import('../../report/html/document.js'),
  ]);
  await writeFileAtomically(html, await renderPage(analysisPage(analysis)));
}
