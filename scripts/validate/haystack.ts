import { kernelModel } from '../../src/library/kernel-model.js';
import type { Check, Comparison } from './check.js';
import { atLeast, captureNumber, readReference } from './reference-text.js';

/** | C read | compulsory | L1 | L2 | accesses |, in percent of all accesses. */
const REFERENCE_ROW = /^\| (\w) (read|write) \| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|/gm;
const COLUMNS = ['compulsory', 'L1', 'L2', 'accesses'];

async function* checks(folder: string): AsyncIterable<Check> {
  const text = readReference(folder, 'haystack', 'README.md');
  const sizes = [/L1 = ([\d,]+) bytes/, /L2 = ([\d,]+) bytes/].map((pattern) => captureNumber(text, pattern));
  const result = await kernelModel('gemm', { define: { N: 1024 }, line: 64, sizes });
  const totals = {
    accesses: result.accesses,
    'compulsory misses': result.compulsory,
    'capacity misses, L1': result.rows[0].capacity,
    'capacity misses, L2': result.rows[1].capacity,
  };
  for (const [name, found] of Object.entries(totals)) {
    yield { name, expected: captureNumber(text, new RegExp(`^\\| ${name} \\| ([\\d,]+) \\|`, 'm')), found };
  }

  const innerLine = Math.max(...result.references.map(({ sourceLine }) => sourceLine));
  for (const [, array, access, ...shares] of atLeast(4, 'references', [...text.matchAll(REFERENCE_ROW)])) {
    const reference = result.references.find(
      (each) => each.sourceLine === innerLine && each.array === array && each.access === access,
    );
    if (!reference) throw new Error(`the inner statement has no ${access} of ${array}`);
    const counts = [reference.compulsory, ...reference.rows.map((row) => row.capacity), reference.accesses];
    for (const [column, count] of counts.entries()) {
      yield {
        name: `${array} ${access}: ${COLUMNS[column]}, per million accesses`,
        expected: Math.round(1e4 * Number(shares[column])),
        found: Math.round((1e6 * count) / result.accesses),
      };
    }
  }
}

export const haystackComparisons: readonly Comparison[] = [{ title: 'HayStack: the 1024 gemm', checks }];
