import type { Kernel } from '../kernel.js';
import { MAX_OPERANDS, type Operations, operationsOf } from './operations.js';
import type { KernelTraffic } from './result.js';
import { WriteBackCache } from './write-back-cache.js';

const NONE = -1;

const enum State {
  Waiting,
  Queued,
  Done,
}

/**
 * The traffic when the operations run in reuse-driven order, in caches whose blocks are single elements, as in
 * the paper. Misses are the bytes read, in lines. Null if the kernel is too long.
 */
export function reuseDrivenTraffic(
  kernel: Kernel,
  accesses: number,
  sizes: readonly number[],
): KernelTraffic | null {
  const operations = accesses <= MAX_OPERANDS ? operationsOf(kernel) : undefined;
  if (!operations) return null;
  const { starts, operands, elements, unit, weights } = operations;
  const order = reuseDrivenOrder(operations);
  const rows = sizes.map((size) => {
    const cache = new WriteBackCache(size, elements, unit, weights);
    for (let position = 0; position < order.length; position++) {
      const operation = order[position];
      for (let at = starts[operation]; at < starts[operation + 1]; at++) {
        if (operands[at] >> 1 < elements) cache.touch(operands[at] >> 1, operands[at] & 1);
      }
    }
    const { bytesRead, bytesWritten } = cache;
    const misses = Math.ceil(bytesRead / kernel.program.lineBytes);
    return { size, misses, missRate: misses / accesses, bytesRead, bytesWritten };
  });
  return { accesses, rows };
}

/**
 * Ding and Kennedy's Algorithm 4: after an operation, the next uses of its data go first, each as soon as the
 * operations that produce its operands have run.
 */
export function reuseDrivenOrder(operations: Operations): Int32Array {
  const { count, starts, operands, elements } = operations;
  const { producers, ideal } = idealOrder(operations);
  const nextUses = nextUsesOf(operations);
  const states = new Uint8Array(count);
  const order = new Int32Array(count);
  const queue = new Int32Array(count);
  const stack = new Int32Array(count);
  let done = 0;
  let head = 0;
  let tail = 0;
  for (let position = 0; position < count; position++) {
    if (states[ideal[position]] === State.Waiting) queue[tail++] = ideal[position];
    while (head < tail) {
      stack[0] = queue[head++];
      for (let top = states[stack[0]] === State.Done ? -1 : 0; top >= 0; ) {
        const operation = stack[top];
        const end = starts[operation + 1];
        let at = starts[operation];
        while (at < end && (producers[at] === NONE || states[producers[at]] === State.Done)) at++;
        if (at < end) {
          stack[++top] = producers[at];
          continue;
        }
        top--;
        states[operation] = State.Done;
        order[done++] = operation;
        for (at = starts[operation]; at < end; at++) {
          const next = nextUses[at];
          if (next === NONE || states[next] !== State.Waiting || operands[at] >> 1 >= elements) continue;
          states[next] = State.Queued;
          queue[tail++] = next;
        }
      }
    }
  }
  return order;
}

/** The operation that wrote each operand that is read, and the order of issue on a machine without limits. */
function idealOrder({ count, starts, operands, cells }: Operations): {
  producers: Int32Array;
  ideal: Int32Array;
} {
  const writers = new Int32Array(cells).fill(NONE);
  const producers = new Int32Array(operands.length).fill(NONE);
  const cycles = new Int32Array(count);
  const firsts = new Int32Array(count + 1);
  for (let operation = 0; operation < count; operation++) {
    for (let at = starts[operation]; at < starts[operation + 1]; at++) {
      const cell = operands[at] >> 1;
      const writer = writers[cell];
      if (operands[at] & 1) writers[cell] = operation;
      else if (writer !== NONE && writer !== operation) {
        producers[at] = writer;
        cycles[operation] = Math.max(cycles[operation], cycles[writer] + 1);
      }
    }
    firsts[cycles[operation] + 1]++;
  }
  for (let cycle = 1; cycle < count && firsts[cycle] > 0; cycle++) firsts[cycle] += firsts[cycle - 1];
  const ideal = new Int32Array(count);
  for (let operation = 0; operation < count; operation++) ideal[firsts[cycles[operation]]++] = operation;
  return { producers, ideal };
}

function nextUsesOf({ count, starts, operands, cells }: Operations): Int32Array {
  const users = new Int32Array(cells).fill(NONE);
  const nextUses = new Int32Array(operands.length);
  for (let operation = count - 1; operation >= 0; operation--) {
    for (let at = starts[operation]; at < starts[operation + 1]; at++)
      nextUses[at] = users[operands[at] >> 1];
    for (let at = starts[operation]; at < starts[operation + 1]; at++) users[operands[at] >> 1] = operation;
  }
  return nextUses;
}
