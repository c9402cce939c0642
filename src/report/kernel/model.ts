import type { KernelMisses, MissCounts } from '../../kernel/model/result.js';
import type { Node, Program } from '../../kernel/program.js';
import { type Cell, formatNumber, formatPercent, formatSize, formatTable } from '../table.js';

/** Longer runs of source lines without a loop, branch or access are left out. */
const LONGEST_GAP = 3;
const LONGEST_SOURCE_LINE = 160;
const LONGEST_REFERENCE = 48;

/** The kernel's source, with a row of counts for each reference under its line. */
export function formatKernelMisses(result: KernelMisses, { body, sourceLines }: Program): string {
  const { references } = result;
  const [header, ...rows] = formatTable(
    ['reference', 'accesses', 'compulsory', ...result.rows.map(({ size }) => formatSize(size)), 'enumerated'],
    [
      ...references.map((each) => [
        `${each.access.padEnd(5)} ${shown(each.text, LONGEST_REFERENCE)}`,
        ...cellsOf(each),
      ]),
      ['total', ...cellsOf(result)],
      ['miss ratio', '', '', ...result.rows.map(({ misses }) => share(misses, result.accesses))],
    ],
  ).split('\n');
  const numbers = withShortGapsFilled([...linesOf(body), ...references.map(({ sourceLine }) => sourceLine)]);
  const width = String(numbers.at(-1)).length;
  const margin = ' '.repeat(width + 4);
  const listing = numbers.flatMap((number) => [
    `${String(number).padStart(width)} | ${shown(sourceLines[number - 1] ?? '', LONGEST_SOURCE_LINE)}`.trimEnd(),
    ...references.flatMap(({ sourceLine }, index) => (sourceLine === number ? [margin + rows[index]] : [])),
  ]);
  return [
    `${result.input}: fully associative LRU caches with ${result.line}-byte lines; under each size, its capacity misses`,
    '',
    margin + header,
    ...listing,
    '',
    ...rows.slice(references.length).map((row) => margin + row),
    '',
    methodOf(result),
  ].join('\n');
}

function cellsOf({ accesses, compulsory, rows, enumerated }: MissCounts): Cell[] {
  return [accesses, compulsory, ...rows.map(({ capacity }) => capacity), share(enumerated, accesses)];
}

/** Never shows some as none. */
function share(part: number, whole: number): string {
  return part > 0 && part < 1e-4 * whole ? '<0.01%' : formatPercent(part / whole, 2);
}

function methodOf({ accesses, enumerated }: KernelMisses): string {
  if (enumerated === accesses) return 'The counts are exact. Every access was enumerated.';
  const some = `${formatNumber(enumerated)} accesses were enumerated, and jumps account for the rest`;
  return `The counts are exact. ${some}.`;
}

function linesOf(nodes: readonly Node[]): number[] {
  return nodes.flatMap((node) => {
    if (node.kind === 'statement') return [node.line];
    return [node.line, ...linesOf(node.body), ...(node.kind === 'branch' ? linesOf(node.otherwise) : [])];
  });
}

function withShortGapsFilled(lines: readonly number[]): number[] {
  const sorted = [...new Set(lines)].sort((a, b) => a - b);
  return sorted.flatMap((line, index) => {
    const distance = (sorted[index + 1] ?? Infinity) - line;
    return Array.from({ length: distance <= LONGEST_GAP + 1 ? distance : 1 }, (_, offset) => line + offset);
  });
}

/** Source text made safe for a terminal, with tab stops eight apart. */
function shown(text: string, longest: number): string {
  const plain = text
    .slice(0, longest + 1)
    .split('\t')
    .reduce((before, part) => before + ' '.repeat(8 - (before.length % 8)) + part)
    .replace(/\p{Cc}/gu, ' ');
  return plain.length > longest ? `${plain.slice(0, longest - 3)}...` : plain;
}
