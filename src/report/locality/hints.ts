import type { HintsResult, HintsRow } from '../../locality/hints/pacman.js';
import { note } from '../html/blocks.js';
import type { Block, Look, Page } from '../html/page.js';
import { formatNumber, formatPercent, formatSize, formatTable } from '../table.js';
import { cacheText, listTable, moreRows, opening, PAGE_ROWS, PRINTED_ROWS, pcLabeller } from './wording.js';

const MEANINGS: Record<HintsRow['strategy'], string> = {
  lru: 'no hints',
  rules: 'LRU with hints by PC',
  hinted: 'LRU with the optimal hint on each access',
  opt: "Belady's optimum",
};
const LOOKS: Record<HintsRow['strategy'], Look> = { lru: 'baseline', rules: 1, hinted: 0, opt: 'bound' };

/** The share of LRU's misses that a row avoids. LRU is the first. */
function saving({ rows }: HintsResult, { misses }: HintsRow): number {
  return 1 - misses / rows[0].misses;
}

export function hintsTable(result: HintsResult): string {
  const { input, size, line, ways, accesses, threshold, rows, pcs } = result;
  const heading = `${input}: ${formatNumber(accesses)} accesses; ${cacheText(size, ways)}, ${line}-byte lines`;
  const strategies = formatTable(
    ['strategy', 'misses', 'ratio', 'saved', 'hints', ''],
    rows.map((row) => [
      row.strategy,
      row.misses,
      formatPercent(row.misses / accesses, 2),
      formatPercent(saving(result, row)),
      row.hints,
      MEANINGS[row.strategy],
    ]),
  );
  if (pcs.length === 0) return [heading, strategies].join('\n\n');
  const labelOf = pcLabeller(pcs);
  const byPc = listTable(
    ['PC', 'accesses', 'MRU ratio', `rule from ${formatPercent(threshold)}`],
    pcs.map((pc) => [labelOf(pc), pc.accesses, formatPercent(pc.mruRatio), pc.selected ? 'evict-me' : '']),
  );
  return [heading, strategies, byPc].join('\n\n');
}

export function hintsPage(result: HintsResult): Page {
  const { input, size, line, ways, accesses, rows, pcs, warnings } = result;
  const figures = { Accesses: formatNumber(accesses), Cache: cacheText(size, ways), Line: formatSize(line) };
  const blocks: Block[] = [
    ...opening(figures, warnings),
    {
      kind: 'bars',
      title: 'Miss ratio',
      categoryTitle: 'Strategy',
      categories: rows.map(({ strategy }) => strategy),
      axis: { title: 'Miss ratio', format: 'percent' },
      series: [{ name: '', values: rows.map(({ misses }) => misses / accesses) }],
      looks: rows.map(({ strategy }) => LOOKS[strategy]),
    },
    {
      kind: 'table',
      title: 'Misses',
      columns: [
        { title: 'Strategy' },
        { title: 'Misses', format: 'count' },
        { title: 'Saved', format: 'percent' },
        { title: 'Hints', format: 'count' },
      ],
      rows: rows.map((row) => [
        `${row.strategy}: ${MEANINGS[row.strategy]}`,
        row.misses,
        saving(result, row),
        row.hints,
      ]),
    },
  ];
  return {
    title: 'Optimal hints',
    subtitle: input,
    sections: [
      { title: 'LRU, hinted and OPT', blocks },
      ...(pcs.length > 0 ? [{ title: 'By PC', blocks: pcBlocks(result) }] : []),
    ],
  };
}

function pcBlocks({ pcs, threshold }: HintsResult): Block[] {
  const labelOf = pcLabeller(pcs);
  const charted = pcs.slice(0, PRINTED_ROWS);
  return [
    {
      kind: 'bars',
      title: 'MRU ratio',
      caption: `The share of a PC's accesses after which OPT evicts the line. A PC gets a rule from ${formatPercent(threshold)}.`,
      wide: true,
      categoryTitle: 'PCs with the most optimal hints',
      categories: charted.map(labelOf),
      axis: { title: 'MRU ratio', format: 'percent', max: 1 },
      series: [{ name: '', values: charted.map(({ mruRatio }) => mruRatio) }],
      looks: charted.map(({ selected }) => (selected ? LOOKS.rules : 'baseline')),
    },
    {
      kind: 'table',
      title: 'PCs',
      wide: true,
      columns: [
        { title: 'PC' },
        { title: 'Accesses', format: 'count' },
        { title: 'MRU ratio', format: 'percent' },
        { title: 'Rule' },
      ],
      rows: pcs
        .slice(0, PAGE_ROWS)
        .map((pc) => [labelOf(pc), pc.accesses, pc.mruRatio, pc.selected ? 'evict-me' : '']),
    },
    ...moreRows(pcs.length, PAGE_ROWS).map(note),
  ];
}
