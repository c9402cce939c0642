import * as z from 'zod';
import {
  accessesFact,
  amount,
  ascent,
  checkFacts,
  checkKind,
  count,
  type Fact,
  histogram,
  histogramFacts,
  lineSize,
  MAX_BINS,
} from '../stored-parts.js';
import { MAX_PROGRAMS, type Profile } from './profile.js';

const KIND = 'setway-profiles';
const VERSION = 1;

/** What `--save` writes. Its other fields are setway's own, and are for passing back to `corun`. */
export interface SavedProfiles {
  readonly kind: typeof KIND;
  readonly version: typeof VERSION;
  readonly line: number;
  /** @internal */
  readonly programs: readonly Profile[];
}

const points = z.array(amount).min(2).max(MAX_BINS);
const profile = z.strictObject({
  name: z.string(),
  accesses: count,
  rate: z
    .number()
    .min(2 ** -53)
    .max(2 ** 53),
  windows: points,
  footprints: points,
  reuses: z.array(z.strictObject({ time: amount.min(1), ...histogram })).max(MAX_BINS),
});
const shape = z.strictObject({
  kind: z.string(),
  version: z.number(),
  line: lineSize,
  programs: z.array(profile).min(1).max(MAX_PROGRAMS),
});

export function savedProfiles(programs: readonly Profile[], line: number): SavedProfiles {
  return { kind: KIND, version: VERSION, line, programs };
}

export function checkProfiles(value: unknown, place: string): SavedProfiles {
  checkKind(value, place, {
    kind: KIND,
    what: 'a file of profiles from corun --save',
    version: VERSION,
    shape,
  });
  const saved = value as SavedProfiles;
  for (const [index, program] of saved.programs.entries())
    checkFacts(`${place}: programs.${index}.`, factsOf(program));
  return saved;
}

function factsOf({ accesses, windows, footprints, reuses }: Profile): Fact[] {
  const [longest, lines] = [windows[windows.length - 1], footprints[footprints.length - 1]];
  const tooLarge = footprints.findIndex((footprint, at) => footprint > windows[at]);
  const times = reuses.map(({ time }) => time);
  return [
    ['footprints.length', footprints.length === windows.length, footprints.length, 'one for each window'],
    ['windows.0', windows[0] === 0, windows[0], '0'],
    ascent('windows', windows, { strictly: true }),
    ['windows', longest === accesses, longest, `the last to hold all ${accesses} accesses`],
    ascent('footprints', footprints, { strictly: false }),
    [
      `footprints.${tooLarge}`,
      tooLarge < 0,
      footprints[tooLarge],
      'no more lines than its window has accesses',
    ],
    ['footprints', Number.isInteger(lines) && lines > 0, lines, 'the last to be the number of lines'],
    ascent('reuses', times, { strictly: true }),
    ...reuses.flatMap((row, at) => histogramFacts(`reuses.${at}.`, row, lines)),
    accessesFact(
      accesses,
      lines,
      reuses.flatMap(({ counts }) => counts),
    ),
  ];
}
