import { counted } from '../../../support/units.js';
import { formatValue } from '../format.js';
import type { Cell, Format, Table } from '../page.js';
import { card, element } from './dom.js';

/** Longer text is wrapped. */
const MAX_UNBROKEN = 48;
const MAX_UNSCROLLED_ROWS = 20;

const collator = new Intl.Collator('en', { numeric: true });

export function tableCard(table: Table): HTMLElement {
  const { columns } = table;
  const rows = table.rows.map((cells) => ({
    cells,
    line: element('tr', '', ...cells.map((cell, column) => cellElement(cell, columns[column].format))),
  }));
  const body = element('tbody', '');
  for (const { line } of rows) body.append(line);
  const headers = columns.map(({ title, format }) =>
    element('th', format ? 'number' : '', element('button', '', title)),
  );
  headers.forEach((header, column) => {
    header.addEventListener('click', () => {
      const direction = header.ariaSort === 'ascending' ? -1 : 1;
      for (const other of headers) other.ariaSort = null;
      header.ariaSort = direction === 1 ? 'ascending' : 'descending';
      rows.sort((a, b) => compare(a.cells[column], b.cells[column], direction));
      for (const { line } of rows) body.append(line);
    });
  });
  const count =
    rows.length > MAX_UNSCROLLED_ROWS ? [element('span', 'caption', counted(rows.length, 'row'))] : [];
  return card(
    table,
    element('table', '', element('thead', '', element('tr', '', ...headers)), body),
    ...count,
  );
}

function cellElement(cell: Cell, format: Format | undefined): HTMLElement {
  const isValue = cell === null || typeof cell === 'number';
  const text = isValue ? formatValue(cell, format ?? 'count') : typeof cell === 'string' ? cell : cell.text;
  return element('td', text.length > MAX_UNBROKEN ? 'prose' : format ? 'number' : '', text);
}

/** Empty cells come last in both directions. */
function compare(first: Cell, second: Cell, direction: number): number {
  if (first === null || second === null) return Number(first === null) - Number(second === null);
  const [a, b] = [first, second].map((cell) => (typeof cell === 'object' ? cell.value : cell));
  if (typeof a === 'number' && typeof b === 'number') return direction * (a - b);
  return direction * collator.compare(String(a), String(b));
}
