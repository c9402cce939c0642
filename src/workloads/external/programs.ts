import type { AccessSource, Annotations, RunFacts } from '../../trace/source.js';
import type { GeneratorContext } from '../generator.js';
import { accessBytes, pcOf, REGION_BYTES, roundUp } from '../keys.js';
import { below, Permutation, randomStream } from '../random.js';
import type { Emitter } from '../threads/emitter.js';
import { type Body, sourceOf } from '../threads/source.js';
import { type Model, permutingLowerBound, scanBound, searchLowerBound, sortBound } from './bounds.js';
import { MergeSort, mergePasses, type SortShape } from './merge-sort.js';
import { binarySearch, treeSearch } from './search.js';

export interface ArrayOptions {
  readonly elements: number;
  readonly element: number;
}

export interface SearchOptions extends ArrayOptions {
  readonly kind: 'binary' | 'b-tree';
  /** Of a node of the b-tree. */
  readonly block?: number;
  readonly searches: number;
}

type Figures = Record<string, number>;

interface Algorithm extends Pick<Annotations, 'operations'> {
  readonly name: string;
  body(out: Emitter): Body;
  /** Undefined where the bounds say nothing about the part that was measured. */
  figures(transfers: number, model: Model, run: RunFacts): Figures | undefined;
}

/** The last cache is the fast memory, and a line is a block. As in the model, a result has to end up in memory. */
function algorithmSource(algorithm: Algorithm, array: ArrayOptions, context: GeneratorContext): AccessSource {
  const { name, operations } = algorithm;
  const { elements, element } = array;
  let isUnjudged = false;
  const body = (out: Emitter): Body => {
    out.bytes = accessBytes(element);
    return algorithm.body(out);
  };
  const figures = (run: RunFacts): Figures => {
    const model = { n: elements, m: run.cacheBytes / element, b: context.lineBytes / element };
    const found = run.isAlone
      ? algorithm.figures(run.memory.reads + run.memory.writes, model, run)
      : undefined;
    isUnjudged = found === undefined;
    return Object.fromEntries(Object.entries(found ?? {}).filter(([, value]) => Number.isFinite(value)));
  };
  const warnings = (): string[] =>
    isUnjudged
      ? [`${name} is compared with its bounds only if it runs alone, and is measured to its end`]
      : [];
  return sourceOf({ name, threads: 1, operations, start: () => body, figures, warnings }, context);
}

function rearranging(transfers: number, model: Model): Figures {
  return {
    transfers,
    lowerBound: permutingLowerBound(model),
    scanBound: scanBound(model),
    sortBound: sortBound(model),
  };
}

export function openScan(options: ArrayOptions, context: GeneratorContext): AccessSource {
  const { elements, element } = options;
  const algorithm: Algorithm = {
    name: 'scan',
    *body(out) {
      for (let index = 0; index < elements; index++) {
        out.load(REGION_BYTES + index * element, pcOf(0));
        if (out.isFull) yield;
      }
    },
    figures: (transfers, model, { isWhole }) =>
      isWhole ? { transfers, scanBound: scanBound(model) } : undefined,
  };
  return algorithmSource(algorithm, options, context);
}

export function openPermute(options: ArrayOptions, context: GeneratorContext): AccessSource {
  const { elements, element } = options;
  const output = REGION_BYTES + roundUp(elements * element, REGION_BYTES);
  const algorithm: Algorithm = {
    name: 'permute',
    *body(out) {
      const sources = new Permutation(elements, randomStream(context.seed));
      for (let index = 0; index < elements; index++) {
        out.load(REGION_BYTES + sources.at(index) * element, pcOf(0));
        out.store(output + index * element, pcOf(1));
        if (out.isFull) yield;
      }
      out.cleanAll();
    },
    figures: (transfers, model, { isWhole }) => (isWhole ? rearranging(transfers, model) : undefined),
  };
  return algorithmSource(algorithm, options, context);
}

export function openMergeSort(options: SortShape, context: GeneratorContext): AccessSource {
  const passes = 1 + mergePasses(options).length;
  const algorithm: Algorithm = {
    name: 'merge-sort',
    *body(out) {
      const order = new Permutation(options.elements, randomStream(context.seed));
      const keys = new Uint32Array(options.elements).map((_, index) => order.at(index));
      yield* new MergeSort(keys, options, out).sort();
      out.cleanAll();
    },
    figures: (transfers, model, { isWhole }) =>
      isWhole ? { ...rearranging(transfers, model), passes } : undefined,
  };
  return algorithmSource(algorithm, options, context);
}

export function openSearch(options: SearchOptions, context: GeneratorContext): AccessSource {
  const { block, elements, element, searches } = options;
  const search = block === undefined ? binarySearch(elements, element) : treeSearch(elements, element, block);
  const algorithm: Algorithm = {
    name: 'search',
    operations: ['search'],
    *body(out) {
      const random = randomStream(context.seed);
      for (let done = 0; done < searches; done++) {
        out.mark(0);
        search(out, below(random, elements));
        if (out.isFull) yield;
      }
      out.mark();
    },
    figures: (transfers, model, { operations }) => ({
      transfersPerSearch: transfers / operations.search,
      lowerBound: searchLowerBound(model),
    }),
  };
  return algorithmSource(algorithm, options, context);
}
