import type { Access } from '../access.js';
import type { OptionDeclaration, PartContext } from '../part.js';

export const NO_SIGNATURE = -1;

export function signatureBitsOption(bits: number): OptionDeclaration {
  return { type: 'integer', default: bits, min: 1, max: 20, summary: 'Bits to which a PC is hashed' };
}

export function counterBitsOption(bits: number): OptionDeclaration {
  return { type: 'integer', default: bits, min: 1, max: 8, summary: 'Bits in a counter of the predictor' };
}

export function sampledSetsOption(sets: number, summary: string): OptionDeclaration {
  return { type: 'integer', default: sets, min: 1, max: 1 << 24, summary };
}

/** The top bits of a hash of the word. */
export function hashTo(bits: number, word: number): number {
  const mixed = Math.imul(word ^ (word >>> 16), 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> (32 - bits);
}

/**
 * Numbers the instructions for a predictor's table. Each program has a range of its own, since equal PCs in two
 * programs are different code, and so have its prefetches, which borrow the PC of the access that prompted them.
 */
export class Signatures {
  readonly count: number;
  private readonly firstCore: number;
  private readonly rangeOfCore: Int32Array;

  constructor(
    context: PartContext,
    private readonly bits: number,
  ) {
    const { firstCore, programOfCore } = context;
    const programs = programOfCore.slice(firstCore, firstCore + context.cores);
    const distinct = [...new Set(programs)].filter((program) => program >= 0);
    this.firstCore = firstCore;
    this.rangeOfCore = Int32Array.from(programs, (program) => 2 * distinct.indexOf(program));
    this.count = (2 * Math.max(1, distinct.length)) << bits;
  }

  /** Not for a write-back, which no instruction makes. */
  of({ core, kind, pc }: Access): number {
    const range = this.rangeOfCore[core - this.firstCore] + (kind === 'prefetch' ? 1 : 0);
    return (range << this.bits) | hashTo(this.bits, pc);
  }
}
