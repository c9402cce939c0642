import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import { nameOf, type Programs } from '../../trace/merge.js';
import { LineReader } from '../lines/reader.js';
import { footprintMeter, sampledFootprintMeter } from './footprint-meter.js';
import { LruMeter, lruMeter } from './lru-meter.js';
import { type Curve, lruMruMeter, type Meter, mruMeter, optMeter } from './meters.js';
import type { CurvePolicy, CurveResult, CurveRow, DrawnCurves } from './result.js';
import { type CurveSettings, checkSettings } from './settings.js';
import { doublings, everySize, fineSizes, listedSizes, type SizeAfter, sizesThrough } from './sizes.js';

/** For `sizes: all`, which gives a row for each. */
const MAX_SIZES = 2 ** 20;
/** The default sizes leave out those below, unless the data is small. */
const SMALLEST_USUAL_BYTES = 1024;
const LEAST_DEFAULT_SIZES = 6;

/** The misses of fully associative caches of every size, in one pass. */
export async function measureCurves(programs: Programs, settings: CurveSettings): Promise<DrawnCurves> {
  checkSettings(settings);
  const { line, sizes, by, ways, drawn } = settings;
  const policies = [...new Set(settings.policies)];
  const listed = Array.isArray(sizes) ? ascending(sizes.map((size) => size / line)) : undefined;
  const reported = listed ? listedSizes(listed) : sizes === 'all' ? everySize : doublings(ways);
  const measured: SizeAfter = drawn ? (lines) => Math.min(reported(lines), fineSizes(lines)) : reported;
  const numbered = policies.some((policy) => needsNumbers(policy, programs, settings));
  const reader = new LineReader(programs, { line, numbered, pcs: by?.includes('pc') });
  const meters = policies.map((policy) => meterOf(policy, programs, reader, settings, measured));
  const linesSoFar = (): number | null =>
    numbered ? reader.lines.count : (meters.find((meter) => meter instanceof LruMeter)?.lines ?? null);

  await reader.read((batch) => {
    for (const meter of meters) meter.add(batch);
    if (sizes === 'all' && (linesSoFar() ?? 0) > MAX_SIZES)
      throw new InputError(
        `sizes: found all and over ${formatNumber(MAX_SIZES)} lines of data, expected a list`,
      );
  });

  const { accesses } = reader;
  const findings = meters.map((meter) => meter.finish());
  const curves = findings.flatMap((each) => each.curves);
  const lines = linesSoFar();
  const rowsAt = (chosen: readonly number[]): CurveRow[] =>
    curves.flatMap((curve) => chosen.flatMap((size) => rowOf(curve, size, line, accesses)));
  const rowSizes =
    listed ??
    (sizes === 'all' ? sizesThrough(everySize, lines ?? 1) : usualSizes(reported, lines ?? 1, line));
  const largest = Math.max(lines ?? 1, rowSizes[rowSizes.length - 1]);
  const hintsAreIdle = reader.hasHints && !policies.includes('lru-mru');
  const result: CurveResult = {
    version: 1,
    input: nameOf(programs),
    line,
    accesses,
    lines,
    methods: Object.fromEntries(curves.map(({ policy, method }) => [policy, method])),
    rows: rowsAt(rowSizes),
    ...Object.assign({}, ...findings.map(({ details }) => details)),
    warnings: [
      ...reader.warnings(),
      ...(hintsAreIdle ? ['the input has hints, which only the policy lru-mru follows'] : []),
      ...findings.flatMap(({ warnings = [] }) => warnings),
    ],
  };
  const drawnSizes = (): number[] =>
    ascending([...sizesThrough(fineSizes, largest), ...(sizes === 'all' ? [] : rowSizes)]);
  return { ...result, fineRows: drawn ? rowsAt(drawnSizes()) : [] };
}

/** Numbering every line takes memory, which sampling is there to avoid. */
function needsNumbers(policy: CurvePolicy, programs: Programs, settings: CurveSettings): boolean {
  if (policy === 'lru') return settings.sampleLines === undefined;
  // The sampler of windows knows no programs, and keeps the highest line of one byte as its mark for none.
  return (
    policy !== 'footprint' || settings.sampleRate === undefined || programs.length > 1 || settings.line === 1
  );
}

function meterOf(
  policy: CurvePolicy,
  programs: Programs,
  reader: LineReader,
  settings: CurveSettings,
  sizeAfter: SizeAfter,
): Meter {
  if (policy === 'lru') return lruMeter(programs, reader, settings);
  if (policy === 'opt') return optMeter(reader, sizeAfter);
  if (policy === 'mru') return mruMeter();
  if (policy === 'lru-mru') return lruMruMeter(reader, sizeAfter);
  const { sampleRate: rate, sizes, line, seed } = settings;
  if (rate === undefined) return footprintMeter(reader);
  const largest = Math.max(...(sizes as number[])) / line;
  return sampledFootprintMeter({ rate, largest, seed }, needsNumbers(policy, programs, settings));
}

function usualSizes(series: SizeAfter, lines: number, line: number): number[] {
  const sizes = sizesThrough(series, lines);
  return sizes.filter(
    (size, index) => size * line >= SMALLEST_USUAL_BYTES || index >= sizes.length - LEAST_DEFAULT_SIZES,
  );
}

function rowOf(curve: Curve, lines: number, line: number, accesses: number): CurveRow[] {
  const found = curve.at(lines);
  if (found === undefined) return [];
  const { misses: estimate, ...times } = found;
  const misses = Math.round(estimate);
  return [
    { policy: curve.policy, size: lines * line, accesses, misses, missRate: misses / accesses, ...times },
  ];
}

function ascending(values: readonly number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}
