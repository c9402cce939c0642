// Compares setway with the answers of outside tools. docs/validation.md gives each method.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { booksim } from './booksim.js';
import { canneal } from './canneal.js';
import { type Check, type Comparison, passes } from './check.js';
import { csapp } from './csapp.js';
import { dinero } from './dinero.js';
import { dineroReplacement } from './dinero-replacement.js';
import { etcComparisons } from './etc.js';
import { haystackComparisons } from './haystack.js';
import { kvComparisons } from './kv.js';
import { predictionComparisons } from './prediction.js';
import { recordCounts } from './record-counts.js';
import { sorComparisons } from './sor.js';
import { formatChecks } from './table.js';

const COMPARISONS: readonly Comparison[] = [
  dinero,
  dineroReplacement,
  csapp,
  canneal,
  recordCounts,
  booksim,
  ...kvComparisons,
  ...etcComparisons,
  ...sorComparisons,
  ...predictionComparisons,
  ...haystackComparisons,
];

function referenceFolder(): string {
  const folder = process.env.SETWAY_REFERENCE_DATA;
  if (folder && statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return resolve(folder);
  const problem = folder ? `names ${folder}, which is not a folder` : 'is not set';
  console.error(
    `SETWAY_REFERENCE_DATA ${problem}. Set it to the folder of reference data that docs/validation.md describes.`,
  );
  process.exit(2);
}

/** With words, those whose title holds one. */
function chosenComparisons(words: readonly string[]): readonly Comparison[] {
  const mentions = ({ title }: Comparison, word: string): boolean =>
    title.toLowerCase().includes(word.toLowerCase());
  const unknown = words.find((word) => !COMPARISONS.some((each) => mentions(each, word)));
  if (unknown !== undefined) {
    console.error(`No comparison's title contains "${unknown}".`);
    process.exit(2);
  }
  return COMPARISONS.filter((each) => words.length === 0 || words.some((word) => mentions(each, word)));
}

const folder = referenceFolder();
let passed = 0;
let failed = 0;
for (const comparison of chosenComparisons(process.argv.slice(2))) {
  console.log(`## ${comparison.title}`);
  const checks: Check[] = [];
  try {
    for await (const check of comparison.checks(folder)) checks.push(check);
  } catch (error) {
    console.log(`FAILED to finish: ${error instanceof Error ? error.message : error}`);
    failed++;
  }
  console.log(`${formatChecks(checks)}\n`);
  passed += checks.filter(passes).length;
  failed += checks.filter((check) => !passes(check)).length;
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
