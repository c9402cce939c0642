import type { Backoff } from './backoff.js';
import type { Heap, Processor, Step } from './shared-memory.js';

export interface Lock {
  /** Nothing that follows it starts before the thread knows that it has the lock. */
  acquire(cpu: Processor, backoff: Backoff): Step;
  release(cpu: Processor): Step;
}

const FREE = 0;
const HELD = 1;
const isFree = (value: number): boolean => value === FREE;
const take = (): number => HELD;

/** With `looksFirst`, waiting threads read their own copies of the word, and write only when it is free. */
function testAndSet(heap: Heap, looksFirst: boolean): Lock {
  const word = heap.word();
  return {
    *acquire(cpu, backoff) {
      backoff.reset();
      for (;;) {
        if (looksFirst) yield* cpu.spinUntil(word, isFree);
        if ((yield* cpu.update(word, take)) === FREE) return;
        cpu.out.compute(1 + backoff.nextWait());
      }
    },
    release: (cpu) => cpu.store(word, FREE),
  };
}

function ticket(heap: Heap): Lock {
  const [next, serving] = heap.pair();
  let holder = 0;
  return {
    *acquire(cpu) {
      const mine = yield* cpu.update(next, (old) => old + 1);
      yield* cpu.spinUntil(serving, (value) => value === mine);
      cpu.fence();
      holder = mine;
    },
    release: (cpu) => cpu.store(serving, holder + 1),
  };
}

/** A queue in which each thread spins on a line of its own. A link is a thread's number plus 1. */
function mcs(heap: Heap, threads: number): Lock {
  const NOBODY = 0;
  const tail = heap.word();
  const nodes = Array.from({ length: threads }, () => {
    const [next, waiting] = heap.pair();
    return { next, waiting };
  });
  return {
    *acquire(cpu) {
      const node = nodes[cpu.thread];
      yield* cpu.store(node.next, NOBODY);
      yield* cpu.store(node.waiting, HELD);
      const before = yield* cpu.update(tail, () => cpu.thread + 1);
      if (before === NOBODY) return;
      yield* cpu.store(nodes[before - 1].next, cpu.thread + 1);
      yield* cpu.spinUntil(node.waiting, isFree);
      cpu.fence();
    },
    *release(cpu) {
      const node = nodes[cpu.thread];
      let after = yield* cpu.load(node.next);
      if (after === NOBODY) {
        if (yield* cpu.compareAndSwap(tail, cpu.thread + 1, NOBODY)) return;
        // Another thread has joined the queue, and is about to say so.
        after = yield* cpu.spinUntil(node.next, (link) => link !== NOBODY);
      }
      yield* cpu.store(nodes[after - 1].waiting, FREE);
    },
  };
}

export const LOCKS = {
  'test-and-set': (heap) => testAndSet(heap, false),
  'test-and-test-and-set': (heap) => testAndSet(heap, true),
  ticket,
  mcs,
} satisfies Record<string, (heap: Heap, threads: number) => Lock>;
