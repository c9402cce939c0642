import type { Heap, Processor, Step } from './shared-memory.js';

/** Returns once all threads have come to this round, counted from 1. Flags hold rounds, so none is ever reset. */
type SpinBarrier = (cpu: Processor, round: number) => Step;

/** All count themselves in one word, and spin on another that the last one writes. */
function central(heap: Heap, threads: number): SpinBarrier {
  const arrived = heap.word();
  const released = heap.word();
  return function* (cpu, round) {
    const isLast = (yield* cpu.update(arrived, (old) => old + 1)) + 1 === round * threads;
    if (isLast) yield* cpu.store(released, round);
    else yield* cpu.spinUntil(released, (value) => value >= round);
  };
}

/** Arrivals go up a binary tree of the threads, and the release comes down it. */
function tree(heap: Heap, threads: number): SpinBarrier {
  const arrived = heap.words(threads);
  const released = heap.words(threads);
  return function* (cpu, round) {
    const { thread } = cpu;
    const children = [2 * thread + 1, 2 * thread + 2].filter((child) => child < threads);
    for (const child of children) yield* cpu.spinUntil(arrived[child], (value) => value >= round);
    if (thread > 0) {
      yield* cpu.store(arrived[thread], round);
      yield* cpu.spinUntil(released[thread], (value) => value >= round);
    }
    for (const child of children) yield* cpu.store(released[child], round);
  };
}

/** In step k each thread signals the one 2^k ahead, and waits for the one 2^k behind. */
function dissemination(heap: Heap, threads: number): SpinBarrier {
  const steps = Array.from({ length: Math.ceil(Math.log2(threads)) }, () => heap.words(threads));
  return function* (cpu, round) {
    for (const [step, flags] of steps.entries()) {
      yield* cpu.store(flags[(cpu.thread + 2 ** step) % threads], round);
      yield* cpu.spinUntil(flags[cpu.thread], (value) => value >= round);
    }
  };
}

export const BARRIERS = { central, tree, dissemination };
