import type { Programs } from '../../trace/merge.js';
import type { Numbering } from './numbering.js';

export interface PcName {
  readonly program: number;
  /** Hexadecimal, with `0x`. */
  readonly pc: string;
  /** What a kernel or a generator calls it. */
  readonly site?: string;
}

/** Returns the function that names a numbered PC. */
export function pcNamer(programs: Programs, pcs: Numbering): (number: number) => PcName {
  const sites = programs.map(
    ({ sources }) =>
      new Map(sources.flatMap(({ sites = [] }) => sites.map(({ pc, name }) => [BigInt(pc), name]))),
  );
  return (number) => {
    const program = pcs.programOf(number);
    const pc = (BigInt(pcs.highOf(number) >>> 0) << 32n) | BigInt(pcs.lowOf(number) >>> 0);
    const site = sites[program].get(pc);
    return { program, pc: `0x${pc.toString(16)}`, ...(site !== undefined && { site }) };
  };
}
