import { formatNumber } from '../support/units.js';
import { programsOf, spinnerIn } from './figures.js';
import { groupByAxes } from './grouping.js';
import { type Axis, pointLabel, type SweepResults } from './results.js';

/** The share by which the instructions of a program may differ between points that are compared. */
const TOLERANCE = 0.01;

export interface SweepWarning {
  /** As the first of its points gave it. */
  readonly text: string;
  /** Labels. */
  readonly points: readonly string[];
  /** How many other texts of the same kind it stands for. */
  readonly others: number;
}

/** Each kind of the points' own warnings once, so that a common one does not bury a rare one. */
export function gatherWarnings({ axes, rows }: SweepResults): SweepWarning[] {
  const kinds = new Map<string, { texts: Set<string>; points: Set<string> }>();
  for (const { point, result } of rows) {
    for (const text of result?.warnings ?? []) {
      const kind = kinds.get(kindOf(text)) ?? { texts: new Set(), points: new Set() };
      kind.texts.add(text);
      kind.points.add(pointLabel(axes, point));
      kinds.set(kindOf(text), kind);
    }
  }
  return [...kinds.values()].map(({ texts, points }) => ({
    text: [...texts][0],
    points: [...points],
    others: texts.size - 1,
  }));
}

/** Without its numbers and the bracketed name of a trace. The digit in a name such as `l2` stays. */
function kindOf(text: string): string {
  return text
    .replace(/; the same holds for .*/, '')
    .replace(/\([^)]*\)/g, '()')
    .replace(/\bonce\b/, '1 times')
    .replace(/\b\d+([,.]\d+)*/g, '#');
}

/** Warns where points that agree on one of these lists of axes, and so are compared, measured different work. */
export function unequalWork(
  { axes, rows }: SweepResults,
  comparisons: readonly (readonly Axis[])[],
): SweepWarning | undefined {
  const measured = rows.flatMap(({ point, result }) =>
    result && spinnerIn(result) < 0
      ? [{ point, label: pointLabel(axes, point), programs: programsOf(result) }]
      : [],
  );
  const points = new Set<string>();
  let worst = { share: 1, example: '' };
  for (const group of comparisons.flatMap((shared) => groupByAxes(shared, measured, ({ point }) => point))) {
    for (const program of group[0].programs.keys()) {
      const count = ({ programs }: (typeof group)[number]): number =>
        programs.get(program)?.instructions ?? 0;
      const sorted = group.toSorted((a, b) => count(a) - count(b));
      const [least, most] = [sorted[0], sorted[sorted.length - 1]];
      if (count(most) <= (1 + TOLERANCE) * count(least)) continue;
      for (const { label } of group) points.add(label);
      const share = count(least) / count(most);
      if (share >= worst.share) continue;
      const [few, many] = [least, most].map((each) => `${formatNumber(count(each))} at ${each.label}`);
      worst = { share, example: `program ${program} has ${few} and ${many}` };
    }
  }
  if (points.size === 0) return undefined;
  const text =
    `points that are compared measured different numbers of instructions: ${worst.example}. ` +
    'Speedup, MPKI and the gap closed can point the wrong way; give all points one limit in instructions, with replay: true';
  return { text, points: [...points], others: 0 };
}

/** Warns of each axis whose values all give the same figures, as a latency does in functional mode. */
export function idleAxes({ axes, rows }: SweepResults): SweepWarning[] {
  const measured = rows.flatMap(({ point, result }) => {
    if (result === undefined) return [];
    const counts = Object.values(result.caches).map(({ accesses, misses, writebacks }) => [
      accesses,
      misses,
      writebacks,
    ]);
    return [{ point, figures: JSON.stringify([result.cycles, counts, result.network?.flits]) }];
  });
  return axes.flatMap((axis) => {
    const others = axes.filter((other) => other !== axis);
    const groups = groupByAxes(others, measured, ({ point }) => point).filter(({ length }) => length > 1);
    const isIdle =
      groups.length > 0 &&
      groups.every((group) => group.every(({ figures }) => figures === group[0].figures));
    const points = groups.flat().map(({ point }) => pointLabel(axes, point));
    return isIdle
      ? [
          {
            text: `${axis.label} has no effect here: all its values give the same cycles and misses`,
            points,
            others: 0,
          },
        ]
      : [];
  });
}
