import { oneOf } from '../support/nearest.js';
import type { Path } from '../support/values.js';
import type { Experiment } from './experiment.js';
import { CACHES } from './keys.js';
import { rememberSource } from './locate.js';
import { MACHINE_KEYS } from './machine-schema.js';
import { loadOwnParts } from './plug-ins/named.js';
import { spellOutPrograms } from './program-argument.js';
import { resolveMachine } from './resolve-machine.js';
import { resolveTaps } from './resolve-taps.js';
import { checkPins, resolveWorkload } from './resolve-workload.js';
import { experimentSchema, type ParsedExperiment } from './schema.js';
import { parseSpan } from './span.js';
import { childOf, type Tree } from './tree.js';
import { Written } from './written.js';

/** Checks a fully merged tree and fills in its defaults. A `sweep` is passed over. */
export async function resolveTree(merged: Tree, { hasMachine = true } = {}): Promise<Experiment> {
  const spelt = await spellOutPrograms(merged);
  const tree = hasComputedProgram(spelt) ? (await import('./generators.js')).respellPrograms(spelt) : spelt;
  const written = new Written(tree);
  const parsed = written.parse(
    experimentSchema,
    [],
    (key) => adviceOnNesting(key, written) + adviceOnNewCache(key, written),
  );
  const machine = resolveMachine(parsed.machine, await loadOwnParts(written), written);
  const last = Object.values(machine.caches).findLast(({ holds }) => holds !== 'instructions');
  const settled: Experiment = {
    seed: parsed.seed,
    mode: parsed.mode,
    warmup: parsed.warmup,
    limit: parsed.limit,
    classify: parsed.classify,
    interval: resolveInterval(parsed, written),
    alone: resolveAlone(parsed, written),
    timeSlice: parsed.timeSlice,
    machine,
    workload: await resolveWorkload(parsed.workload.length, written, {
      cores: hasMachine ? machine.cores : undefined,
      cacheBytes: hasMachine ? last?.size : undefined,
      lineBytes: machine.line,
    }),
    hints: resolveHints(parsed, written),
  };
  checkPins(settled, written);
  const taps = resolveTaps(parsed.taps ?? [], settled, written);
  // Through JSON, so that what does not apply is absent and the experiment equals its saved copy.
  const experiment: Experiment = JSON.parse(JSON.stringify({ ...settled, taps }));
  rememberSource(experiment, tree);
  return experiment;
}

function hasComputedProgram(root: Tree): boolean {
  const workload = childOf(root, 'workload');
  return (
    workload?.kind === 'list' &&
    workload.items.some((item) => childOf(item, 'generator') ?? childOf(item, 'kernel'))
  );
}

/** For a key of the machine or a cache that was written too far out, as in `llc.size` and `machine.llc.size`. */
function adviceOnNesting(key: Path, written: Written): string {
  const name = String(key.at(-1));
  const parent = key.slice(0, -1).join('.');
  const isFree = parent === '' || (parent === 'machine' && !MACHINE_KEYS.includes(name));
  const isCache = isFree && written.has([...CACHES, name]);
  if (!isCache && !(parent === '' && MACHINE_KEYS.includes(name))) return '';
  const meant = [...(isCache ? CACHES : ['machine']), name];
  for (const inner = [...key]; written.keys(inner).length === 1; ) {
    const [only] = written.keys(inner);
    inner.push(only);
    meant.push(only);
  }
  return `. Did you mean ${meant.join('.')}?`;
}

/** A slip in the name of an inherited cache shows up as a new cache that lacks a required key. */
function adviceOnNewCache(key: Path, written: Written): string {
  const cache = key.slice(0, -1);
  if (cache.slice(0, -1).join('.') !== CACHES.join('.') || written.has(key)) return '';
  const inherited = written
    .keys(CACHES)
    .filter((name) => written.has([...CACHES, name]) && written.isOvertaken([...CACHES, name], [cache]));
  const name = String(cache.at(-1));
  return inherited.length === 0
    ? ''
    : `. ${name} is a new cache; to change one, name ${oneOf(name, inherited)}`;
}

function resolveInterval({ interval, mode }: ParsedExperiment, written: Written): Experiment['interval'] {
  if (interval === undefined || mode === 'timing' || parseSpan(interval).unit !== 'cycles') return interval;
  const problem = 'found cycles in functional mode, expected accesses or instructions';
  return written.discard(['interval'], [['mode']], problem);
}

function resolveAlone({ alone, mode, workload }: ParsedExperiment, written: Written): boolean {
  if (!alone) return false;
  if (mode === 'functional') {
    written.discard(
      ['alone'],
      [['mode']],
      'found this key in functional mode, which has no IPC; expected timing',
    );
  } else if (workload.length === 1) {
    written.discard(['alone'], [['workload']], 'found this key with one program, expected two or more');
  }
  return mode === 'timing' && workload.length !== 1;
}

/** A file with no workload is a base for others, and may name any program. */
function resolveHints(
  { hints, workload: { length } }: ParsedExperiment,
  written: Written,
): Experiment['hints'] {
  for (const [index, { program = [] }] of hints.entries()) {
    const stray = [program].flat().find((each) => each >= length);
    if (length === 0 || stray === undefined) continue;
    const problem = `found ${stray}, expected a program of the workload, from 0 to ${length - 1}`;
    throw written.refuse(['hints', index, 'program'], problem, [['workload']]);
  }
  return hints;
}
