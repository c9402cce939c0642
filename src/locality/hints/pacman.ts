// PACMAN: Gu and Ding, "On the Theory and Potential of LRU-MRU Collaborative Cache Management", ISMM 2011.

import { nameOf, type Programs } from '../../trace/merge.js';
import { BATCH_LINES } from '../lines/arrays.js';
import { SetIndex, shapeOf, shiftOf } from '../lines/geometry.js';
import { type PcName, pcNamer } from '../lines/pc-names.js';
import { LineReader, NO_PC } from '../lines/reader.js';
import { Recording } from '../lines/recording.js';
import { LruCache } from '../stack/lru-cache.js';
import { trainOnOpt } from './training.js';

export interface HintSettings {
  /** Bytes, as is the next. */
  readonly size: number;
  readonly line: number;
  /** Fully associative without it. */
  readonly ways?: number;
  /** The least MRU ratio for which a PC gets a rule. */
  readonly threshold?: number;
}

export interface HintsRow {
  /** `hinted` has the optimal hint on each access; `rules` has hints by PC, and needs a trace with PCs. */
  readonly strategy: 'lru' | 'rules' | 'hinted' | 'opt';
  readonly misses: number;
  readonly missRate: number;
  /** How many accesses carry `evict-me`. */
  readonly hints: number;
}

interface HintedPc extends PcName {
  readonly accesses: number;
  /** The share of its accesses whose optimal hint is `evict-me`. */
  readonly mruRatio: number;
  readonly selected: boolean;
}

/** An entry of an experiment's `hints`. */
interface PcRule {
  readonly hint: 'evict-me';
  readonly pc: readonly string[];
  readonly program?: number;
}

export interface HintsResult {
  readonly version: 1;
  readonly input: string;
  readonly size: number;
  readonly line: number;
  readonly ways: number | 'full';
  readonly threshold: number;
  readonly accesses: number;
  readonly rows: readonly HintsRow[];
  /** Those with the most optimal hints first. */
  readonly pcs: readonly HintedPc[];
  readonly rules: readonly PcRule[];
  readonly warnings: readonly string[];
}

const DEFAULT_THRESHOLD = 0.5;

/** Trains on OPT, and runs LRU with no hints, with those by PC and with the optimal ones, which it also returns. */
export async function findHints(
  programs: Programs,
  { size, line, ways, threshold = DEFAULT_THRESHOLD }: HintSettings,
): Promise<{ result: HintsResult; evictMe: Uint8Array }> {
  shiftOf('line', line);
  const index = new SetIndex(shapeOf(size, line, ways));
  const reader = new LineReader(programs, { line, pcs: true });
  const recordedLines = new Recording();
  const recordedPcs = new Recording();
  await reader.read((batch) => {
    recordedLines.add(batch.lines, batch.length);
    recordedPcs.add(batch.pcs, batch.length);
  });
  index.catchUp(reader.lines);
  const lines = recordedLines.values;
  const { evictMe, misses } = trainOnOpt(lines, reader.lines.count, index);
  const pcs = describePcs(
    recordedPcs.values,
    evictMe,
    reader.pcs.count,
    threshold,
    pcNamer(programs, reader.pcs),
  );
  const run = (strategy: HintsRow['strategy'], hints: Uint8Array): HintsRow => ({
    strategy,
    ...simulate(lines, hints, index),
  });
  const rows: HintsRow[] = [
    run('lru', new Uint8Array(lines.length)),
    ...(pcs.length > 0 ? [run('rules', hintsByPc(recordedPcs.values, pcs))] : []),
    run('hinted', evictMe),
    { strategy: 'opt', misses, missRate: misses / lines.length, hints: 0 },
  ];
  pcs.sort((a, b) => b.accesses * b.mruRatio - a.accesses * a.mruRatio || b.accesses - a.accesses);
  const result: HintsResult = {
    version: 1,
    input: nameOf(programs),
    size,
    line,
    ways: ways ?? 'full',
    threshold,
    accesses: reader.accesses,
    rows,
    pcs,
    rules: rulesOf(pcs, programs.length),
    warnings: [
      ...reader.warnings(),
      ...(reader.hasHints ? ['the hints that the input has are set aside'] : []),
    ],
  };
  return { result, evictMe };
}

function simulate(lines: Int32Array, evictMe: Uint8Array, index: SetIndex): Omit<HintsRow, 'strategy'> {
  const cache = new LruCache(index);
  for (let time = 0; time < lines.length; time += BATCH_LINES) {
    const batch = lines.subarray(time, time + BATCH_LINES);
    cache.accessAll(batch, batch.length, evictMe.subarray(time));
  }
  let hints = 0;
  for (let time = 0; time < lines.length; time++) hints += evictMe[time];
  return { misses: cache.misses, missRate: cache.misses / lines.length, hints };
}

/** In the order of their numbers. */
function describePcs(
  pcs: Int32Array,
  evictMe: Uint8Array,
  count: number,
  threshold: number,
  nameOfPc: (number: number) => PcName,
): HintedPc[] {
  const accesses = new Int32Array(count);
  const hinted = new Int32Array(count);
  for (let time = 0; time < pcs.length; time++) {
    if (pcs[time] === NO_PC) continue;
    accesses[pcs[time]]++;
    hinted[pcs[time]] += evictMe[time];
  }
  return Array.from(accesses, (own, number) => {
    const mruRatio = hinted[number] / own;
    return { ...nameOfPc(number), accesses: own, mruRatio, selected: mruRatio >= threshold };
  });
}

function hintsByPc(pcs: Int32Array, byNumber: readonly HintedPc[]): Uint8Array {
  const selected = Uint8Array.from(byNumber, (pc) => Number(pc.selected));
  const hints = new Uint8Array(pcs.length);
  for (let time = 0; time < pcs.length; time++) if (pcs[time] !== NO_PC) hints[time] = selected[pcs[time]];
  return hints;
}

function rulesOf(pcs: readonly HintedPc[], programs: number): PcRule[] {
  return Array.from({ length: programs }, (_, program): PcRule => {
    const pc = pcs.filter((each) => each.selected && each.program === program).map((each) => each.pc);
    pc.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
    return { hint: 'evict-me', pc, ...(programs > 1 && { program }) };
  }).filter(({ pc }) => pc.length > 0);
}
