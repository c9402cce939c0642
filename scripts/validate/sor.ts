// Gu and Ding, "On the Theory and Potential of LRU-MRU Collaborative Cache Management", ISMM 2011, section 4.7.
import { measureCurves } from '../../src/locality/curve/curves.js';
import { findHints, type HintsResult, type HintsRow } from '../../src/locality/hints/pacman.js';
import { formatSize } from '../../src/support/units.js';
import { Batch, Head, Hint, Op } from '../../src/trace/batch.js';
import type { Programs } from '../../src/trace/merge.js';
import { appendRecord } from '../../src/trace/records.js';
import type { AccessSource, BatchStream } from '../../src/trace/source.js';
import type { Check, Comparison } from './check.js';

const N = 512;
const STEPS = 10;
const LINE = 64;
const DOUBLE = 8;
/** The matrix is an array of pointers to rows, each aligned to a line. */
const POINTERS = 0x10_0000;
const ROWS = 0x20_0000;

/** The paper's cut in LRU's misses, in percent, by cache size in KiB. */
const PUBLISHED = new Map([
  [64, 2.3],
  [128, 5.2],
  [256, 10.8],
  [512, 22.2],
  [1024, 44.9],
  [2048, 90.7],
]);
const TRAINING_KIB = 512;
/** The paper rounds to a tenth of a point. */
const MARGIN = 0.05;

/** The references of the paper's Figure 10. The last touch of a line of the row above has one of its own. */
const enum Pc {
  SetUp = 1,
  Pointer,
  RowStart,
  Above,
  AboveLast,
  Below,
  Right,
  Store,
}

/** A batch for each row. The references in `hinted` carry `evict-me`. */
function* sor(hinted: readonly Pc[]): Generator<Batch, undefined> {
  const batch = new Batch(5 * N);
  const add = (op: Op, address: number, pc: Pc): void => {
    const hint = hinted.includes(pc) ? Hint.EvictMe << Head.HintShift : 0;
    batch.pcLow[appendRecord(batch, op | hint | Head.HasPc | (DOUBLE << Head.SizeShift), 0, address, 0)] = pc;
  };
  const cell = (i: number, j: number): number => ROWS + DOUBLE * (N * i + j);
  for (let i = 0; i < N; i++) {
    batch.length = 0;
    add(Op.Store, POINTERS + DOUBLE * i, Pc.SetUp);
    for (let j = 0; j < N; j++) add(Op.Store, cell(i, j), Pc.SetUp);
    yield batch;
  }
  for (let step = 0; step < STEPS; step++) {
    for (let i = 1; i < N - 1; i++) {
      batch.length = 0;
      for (const row of [i, i - 1, i + 1]) add(Op.Load, POINTERS + DOUBLE * row, Pc.Pointer);
      for (const j of [0, 1]) add(Op.Load, cell(i, j), Pc.RowStart);
      for (let j = 1; j < N - 1; j++) {
        add(Op.Load, cell(i - 1, j), j % 8 === 7 ? Pc.AboveLast : Pc.Above);
        add(Op.Load, cell(i + 1, j), Pc.Below);
        add(Op.Load, cell(i, j + 1), Pc.Right);
        add(Op.Store, cell(i, j), Pc.Store);
      }
      yield batch;
    }
  }
}

function program(hinted: readonly Pc[] = []): Programs {
  const inOrder = (): BatchStream => {
    const batches = sor(hinted);
    return { next: async () => batches.next().value, close: async () => {} };
  };
  const source: AccessSource = {
    name: 'SOR',
    repeatable: true,
    threads: async () => [0],
    inOrder,
    byThread: () => [inOrder()],
    close: async () => {},
  };
  return [{ sources: [source] }];
}

const cut = (misses: number, lruMisses: number): number => 100 * (1 - misses / lruMisses);

function rowOf({ rows }: HintsResult, name: HintsRow['strategy']): HintsRow {
  return rows.find(({ strategy }) => strategy === name) as HintsRow;
}

async function* checks(): AsyncIterable<Check> {
  const train = async (kib: number): Promise<HintsResult> =>
    (await findHints(program(), { size: 1024 * kib, line: LINE })).result;
  const trained = await train(TRAINING_KIB);
  const largest = await train(2048);
  for (const result of [trained, largest]) {
    const name = `${formatSize(result.size)}: misses with optimal hints, against OPT's`;
    yield { name, expected: rowOf(result, 'opt').misses, found: rowOf(result, 'hinted').misses };
  }
  yield {
    name: '2 MiB: accesses with an optimal hint',
    expected: 704,
    found: rowOf(largest, 'hinted').hints,
  };

  const selected = trained.pcs.filter((pc) => pc.selected);
  const mruRatio = selected.find(({ pc }) => Number(pc) === Pc.AboveLast)?.mruRatio ?? Number.NaN;
  yield {
    name: `${TRAINING_KIB} KiB: % MRU ratio of the last touch`,
    expected: 75,
    found: 100 * mruRatio,
    margin: 0.5,
  };
  const { rows } = await measureCurves(program(selected.map(({ pc }) => Number(pc))), {
    line: LINE,
    policies: ['lru', 'lru-mru'],
    sizes: [...PUBLISHED.keys()].map((kib) => 1024 * kib),
  });
  for (const [kib, expected] of PUBLISHED) {
    const [lru, hinted] = rows.filter(({ size }) => size === 1024 * kib);
    const name = `${formatSize(1024 * kib)}: % cut by the rules from ${TRAINING_KIB} KiB`;
    yield { name, expected, found: cut(hinted.misses, lru.misses), margin: MARGIN };
  }
}

export const sorComparisons: readonly Comparison[] = [
  { title: "PACMAN on SOR: Gu and Ding's study", checks },
];
