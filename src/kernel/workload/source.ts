import { InputError } from '../../support/errors.js';
import type { AccessSource, BatchStream, Site } from '../../trace/source.js';
import { Lockstep } from '../../workloads/threads/lockstep.js';
import type { Program } from '../program.js';
import { hasParallelLoop, pcOf, planOf } from './plan.js';
import { Walker } from './walker.js';

/** The accesses of a kernel. The first thread runs all that is not in a parallel loop. */
export function kernelSource(program: Program, threads = 1): AccessSource {
  if (threads > 1 && program.threadObstacle) throw new InputError(program.threadObstacle);
  if (threads > 1 && !hasParallelLoop(program.body)) {
    throw new InputError(
      `${program.file}: found ${threads} threads, but no #pragma omp parallel for in the kernel; expected 1`,
    );
  }
  const plan = planOf(program, threads > 1);
  const numbers = Array.from({ length: threads }, (_, thread) => thread);
  const walkers = (): Walker[] => numbers.map((thread) => new Walker(program, plan, thread, threads));
  return {
    name: program.file,
    repeatable: true,
    sites: sitesOf(program),
    threads: async () => numbers,
    inOrder: () => streamOf(threads === 1 ? walkers()[0] : new Lockstep(walkers())),
    byThread: () => walkers().map(streamOf),
    close: async () => {},
  };
}

function streamOf(producer: Pick<Walker, 'next'>): BatchStream {
  let isOpen = true;
  return {
    next: async () => (isOpen ? producer.next() : undefined),
    close: async () => {
      isOpen = false;
    },
  };
}

/** As in `12:7 read A[i][k]`. A macro can put several at one place; the later ones are numbered. */
function sitesOf({ references }: Program): Site[] {
  const counts = new Map<string, number>();
  return references.map((reference) => {
    const name = `${reference.line}:${reference.column} ${reference.isWrite ? 'write' : 'read'} ${reference.text}`;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return { pc: pcOf(reference), name: count === 1 ? name : `${name} (${count})` };
  });
}
