// What several of a run's charts need to know of it.
import type { CoreResult, Result } from '../../../run/result/result.js';
import { groupBy } from '../../../support/collections.js';
import { counted } from '../../../support/units.js';

const MAX_NAMED_PROGRAMS = 4;
const FOLDERS = /^.*[/\\]/s;
const TRACE_ENDING = /(?<=.)(\.(swt|trace))?(\.(xz|gz|zst))?$/;

export const isTimed = ({ experiment }: Result): boolean => experiment.mode === 'timing';

/** The cores that have a thread, each with its number. */
export function activeCores({ cores }: Result): (CoreResult & { index: number })[] {
  return cores.flatMap((core, index) => (core.program === null ? [] : [{ ...core, index }]));
}

export function idleText(result: Result): string {
  const idle = result.cores.length - activeCores(result).length;
  return idle === 0 ? '' : `${counted(idle, 'idle core')} left out.`;
}

function sourceNames(result: Result): string[] {
  const count = Math.max(...activeCores(result).map(({ program }) => program ?? 0)) + 1;
  return Array.from({ length: count }, (_, program) => {
    const entry: Record<string, unknown> = { ...result.experiment.workload[program] };
    const [source] = [entry.trace ?? entry.kernel ?? entry.generator].flat();
    return typeof source === 'string'
      ? source.replace(FOLDERS, '').replace(TRACE_ENDING, '')
      : `program ${program}`;
  });
}

/** By the program's place in the workload. Equal names get that place as well. */
export function programNames(result: Result): string[] {
  const names = sourceNames(result);
  return new Set(names).size === names.length ? names : names.map((name, program) => `${program}: ${name}`);
}

export function workloadText(result: Result): string {
  const names = sourceNames(result);
  const kinds = [...groupBy(names, String)].map(([name, { length }]) =>
    length > 1 ? `${length} × ${name}` : name,
  );
  return kinds.length > MAX_NAMED_PROGRAMS ? counted(names.length, 'program') : kinds.join(' + ');
}

export function machineText(result: Result): string {
  const { cores, network, coherence } = result.experiment.machine;
  const wiring =
    network?.topology === 'mesh' ? `${network.rows} × ${network.columns} mesh` : network?.topology;
  const facts = [
    `${activeCores(result).length} of ${counted(cores, 'core')} active`,
    wiring,
    cores > 1 && coherence.protocol.toUpperCase(),
    `${result.experiment.mode} mode`,
  ];
  return facts.filter(Boolean).join(' · ');
}
