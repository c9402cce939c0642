import type { Site } from '../../trace/source.js';
import { pcOf, REGION_BYTES } from '../keys.js';
import { type Emitter, WORD_BYTES } from '../threads/emitter.js';

/** Code that shares memory with other threads. It yields after each access to a Word. */
export type Step<Result = void> = Generator<void, Result, void>;

/** What a word is for. Its accesses have the PC of that number. */
export const enum Use {
  Synchronization,
  Data,
  Fence,
}

export const SITES: readonly Site[] = [
  { pc: pcOf(Use.Synchronization), name: 'synchronization' },
  { pc: pcOf(Use.Data), name: 'data' },
  { pc: pcOf(Use.Fence), name: 'fence' },
];

/** The comparison and the branch of a spin loop. */
const SPIN_INSTRUCTIONS = 2;

/** The simulator keeps no data, so the values of shared words are kept here. */
export class Word {
  value = 0;
  readonly pc: number;

  constructor(
    readonly address: number,
    use: Use,
  ) {
    this.pc = pcOf(use);
  }
}

export class Heap {
  private free = REGION_BYTES;

  constructor(private readonly spacing: number) {}

  /** A word that is `spacing` bytes from the others. */
  word(use = Use.Synchronization): Word {
    return this.pair(use)[0];
  }

  /** Two words side by side, `spacing` bytes from the others. */
  pair(use = Use.Synchronization): [Word, Word] {
    const address = this.free;
    this.free += this.spacing;
    return [new Word(address, use), new Word(address + WORD_BYTES, use)];
  }

  words(count: number, use = Use.Synchronization): Word[] {
    return Array.from({ length: count }, () => this.word(use));
  }
}

/**
 * One thread's instructions. Each access ends a batch and takes effect when the next is asked for, which is when
 * it has changed the caches. So values follow the very order that the coherence protocol sees. Each access also
 * waits for the load before it, since no thread may act on a value that it does not have yet.
 */
export class Processor {
  readonly thread: number;
  private readonly stack: Word;

  constructor(
    readonly out: Emitter,
    heap: Heap,
  ) {
    this.thread = out.thread;
    this.stack = heap.word(Use.Fence);
  }

  *load(word: Word): Step<number> {
    this.out.load(word.address, word.pc, 1);
    yield;
    return word.value;
  }

  *store(word: Word, value: number): Step {
    this.out.store(word.address, word.pc, 1);
    yield;
    word.value = value;
  }

  /** An atomic read-modify-write. Returns the old value. */
  *update(word: Word, change: (old: number) => number): Step<number> {
    this.out.atomic(word.address, word.pc);
    yield;
    const old = word.value;
    word.value = change(old);
    return old;
  }

  /** Like the hardware's, it takes the line for writing also when it fails. */
  *compareAndSwap(word: Word, expected: number, value: number): Step<boolean> {
    return (yield* this.update(word, (old) => (old === expected ? value : old))) === expected;
  }

  /** Loads the word until its value will do, and returns that. */
  *spinUntil(word: Word, willDo: (value: number) => boolean): Step<number> {
    for (;;) {
      this.out.load(word.address, word.pc, 1);
      yield;
      if (willDo(word.value)) return word.value;
      this.out.compute(SPIN_INSTRUCTIONS);
    }
  }

  /** Nothing after it starts until all before it is complete. As on x86, it is an atomic on the thread's own stack. */
  fence(): void {
    this.out.atomic(this.stack.address, this.stack.pc);
  }
}
