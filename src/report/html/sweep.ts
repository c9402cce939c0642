import { counted } from '../../support/units.js';
import type { SweepResults } from '../../sweep/results.js';
import { beyondOptNote, pendingNote } from '../sweep-wording.js';
import { note, warning } from './blocks.js';
import { renderPage } from './document.js';
import { formatValue } from './format.js';
import type { Block, Page } from './page.js';
import { baselineBars, pointBars } from './sweep/bars.js';
import { curveSections } from './sweep/curves.js';
import { failureTable, pointTable, rankingTable, warningTable } from './sweep/tables.js';
import { SweepView } from './sweep/view.js';

export function sweepReport(results: SweepResults): Promise<string> {
  return renderPage(sweepPage(results));
}

export function sweepPage(results: SweepResults): Page {
  const view = new SweepView(results);
  const { summary, settings } = view;
  const axes = results.axes.map(({ label, values }) => `${label} (${values.length})`);
  const charts =
    settings.length === 0
      ? [{ title: 'By point', blocks: pointBars(view) }]
      : [{ title: 'Against the baseline', blocks: baselineBars(view) }, ...curveSections(view)];
  const sections = [
    { title: 'Summary', blocks: overview(view) },
    ...(summary.failures.length + summary.pending < results.rows.length ? charts : []),
    { title: 'Tables', blocks: [...rankingTable(view), pointTable(view)] },
    { title: 'Warnings', blocks: warningTable(view) },
  ];
  return {
    title: `Sweep of ${results.axes.map(({ label }) => label).join(', ') || 'one point'}`,
    subtitle: [counted(results.rows.length, 'point'), axes.join(' × ')].filter(Boolean).join(': '),
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  };
}

function overview({ results, summary, settings, level }: SweepView): Block[] {
  const { failures, leftOut, warnings, baseline, workloads, seeds, pending, unequalWork } = summary;
  const counts = {
    'Points finished': results.rows.length - failures.length - pending,
    'Points failed': failures.length,
    Settings: summary.standings.length,
    Workloads: workloads.length,
    Seeds: seeds,
  };
  const figures = Object.entries(counts).map(([label, count]) => ({
    label,
    text: formatValue(count, 'count'),
  }));
  const blocks: Block[] = [{ kind: 'figures', figures }];
  if (unequalWork) blocks.push(warning(`Take care: ${unequalWork.text}.`));
  const hasMix = results.rows.some(({ result }) => result?.cores.some(({ program }) => (program ?? 0) > 0));
  const measure =
    summary.measure === 'speedup'
      ? `Speedup is a ratio of IPCs.${hasMix ? " A mix's IPC is the geometric mean over its programs." : ''}`
      : `Functional mode has no time, so the measure is ${level} MPKI.`;
  blocks.push(note(settings.length > 0 ? `The baseline is ${baseline}. ${measure}` : measure));
  if (summary.beyondOpt) blocks.push(note(beyondOptNote(summary)));
  if (pending > 0) blocks.push(warning(pendingNote(summary)));
  if (leftOut.length > 0)
    blocks.push(warning(`No mean covers these, for want of a baseline: ${leftOut.join('; ')}.`));
  if (warnings.length > 0)
    blocks.push(
      warning(`The points gave ${counted(warnings.length, 'kind')} of warning, listed at the end.`),
    );
  if (failures.length > 0) {
    blocks.push(
      warning(`${counted(failures.length, 'point')} failed. A mean that needs a failed point is left out.`),
      failureTable(failures),
    );
  }
  return blocks;
}
