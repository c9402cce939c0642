import type { PcName } from '../../locality/lines/pc-names.js';
import { formatSize } from '../../support/units.js';
import { warning } from '../html/blocks.js';
import type { Block, Figures } from '../html/page.js';
import { type Cell, formatTable } from '../table.js';

/** A terminal lists this many threads or PCs, and a page this many. The JSON has them all. */
export const PRINTED_ROWS = 12;
export const PAGE_ROWS = 200;

export function cacheText(size: number, ways: number | 'full'): string {
  return `${formatSize(size)}, ${ways === 'full' ? 'fully associative' : `${ways}-way`}`;
}

/** Names the program only where there are several among `all`. */
export function pcLabeller(all: readonly PcName[]): (name: PcName) => string {
  const hasPrograms = all.some(({ program }) => program > 0);
  return ({ program, pc, site }) =>
    [pc, site, hasPrograms && `(program ${program})`].filter(Boolean).join(' ');
}

/** The first rows of a list, with their labels set flush left although they start with a digit. */
export function listTable(
  header: readonly string[],
  rows: readonly (readonly [string, ...Cell[]])[],
): string {
  const shown = rows.slice(0, PRINTED_ROWS);
  const width = Math.max(header[0].length, ...shown.map(([label]) => label.length));
  const table = formatTable(
    [header[0].padEnd(width), ...header.slice(1)],
    shown.map(([label, ...cells]) => [label.padEnd(width), ...cells]),
  );
  return [table, ...moreRows(rows.length, PRINTED_ROWS)].join('\n');
}

export function moreRows(count: number, shown: number): string[] {
  return count > shown ? [`and ${count - shown} more, which --json lists`] : [];
}

/** What a page starts with. */
export function opening(figures: Record<string, string>, warnings: readonly string[]): Block[] {
  const block: Figures = {
    kind: 'figures',
    figures: Object.entries(figures).map(([label, text]) => ({ label, text })),
  };
  return [block, ...warnings.map(warning)];
}
