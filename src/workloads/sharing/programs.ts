import type { AccessSource } from '../../trace/source.js';
import type { GeneratorContext } from '../generator.js';
import { accessBytes, pcOf, REGION_BYTES, roundUp, USUAL_LINE } from '../keys.js';
import type { Emitter } from '../threads/emitter.js';
import { type Body, sourceOf } from '../threads/source.js';

interface Rounds {
  readonly threads: number;
  readonly rounds: number;
  readonly size: number;
  readonly element: number;
  readonly compute: number;
}

export type ProducerConsumerOptions = Rounds & { readonly producers: number };
export type MigratoryOptions = Rounds & { readonly objects: number };

export interface FalseSharingOptions {
  readonly threads: number;
  readonly updates: number;
  readonly spacing: number;
  readonly compute: number;
}

const LOAD_PC = pcOf(0);
const STORE_PC = pcOf(1);

type Visit = (out: Emitter, address: number) => void;

const read: Visit = (out, address) => out.load(address, LOAD_PC);
const write: Visit = (out, address) => out.store(address, STORE_PC);
const update: Visit = (out, address) => {
  out.load(address, LOAD_PC);
  out.store(address, STORE_PC, 1);
};

/** Visits each element of the array of this number. The arrays share no line of the usual size. */
function* pass(out: Emitter, array: number, visit: Visit, options: Rounds): Body {
  const { size, element, compute } = options;
  const start = REGION_BYTES + array * roundUp(size, USUAL_LINE);
  out.bytes = accessBytes(element);
  for (let offset = 0; offset < size; offset += element) {
    visit(out, start + offset);
    out.compute(compute);
    if (out.isFull) yield;
  }
}

function* barrier(out: Emitter): Body {
  out.barrier();
  if (out.isFull) yield;
}

export function openProducerConsumer(
  options: ProducerConsumerOptions,
  context: GeneratorContext,
): AccessSource {
  const { threads, producers, rounds } = options;
  function* body(out: Emitter): Body {
    const buffer = out.thread % producers;
    const isProducer = out.thread < producers;
    for (let round = 0; round < rounds; round++) {
      if (isProducer) yield* pass(out, buffer, write, options);
      yield* barrier(out);
      if (!isProducer) yield* pass(out, buffer, read, options);
      yield* barrier(out);
    }
  }
  return sourceOf({ name: 'producer-consumer', threads, start: () => body }, context);
}

export function openMigratory(options: MigratoryOptions, context: GeneratorContext): AccessSource {
  const { threads, objects, rounds } = options;
  function* body(out: Emitter): Body {
    for (let round = 0; round < rounds; round++) {
      // Object k is with thread k + round.
      const first = (out.thread + threads - (round % threads)) % threads;
      for (let object = first; object < objects; object += threads) yield* pass(out, object, update, options);
      yield* barrier(out);
    }
  }
  return sourceOf({ name: 'migratory', threads, start: () => body }, context);
}

export function openFalseSharing(options: FalseSharingOptions, context: GeneratorContext): AccessSource {
  const { threads, updates, spacing, compute } = options;
  function* body(out: Emitter): Body {
    const counter = REGION_BYTES + out.thread * spacing;
    out.bytes = accessBytes(spacing);
    for (let done = 0; done < updates; done++) {
      out.load(counter, LOAD_PC, 1);
      out.store(counter, STORE_PC, 1);
      out.compute(compute);
      if (out.isFull) yield;
    }
  }
  return sourceOf({ name: 'false-sharing', threads, start: () => body }, context);
}
