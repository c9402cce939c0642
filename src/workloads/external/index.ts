import { bytes, choice, type Field, field, powerOfTwoBytes, whole } from '../../support/fields.js';
import { formatSize } from '../../support/units.js';
import type { AnyGenerator, Generator, Settings } from '../generator.js';
import { countKey, MAX_BYTES, USUAL_LINE } from '../keys.js';
import type { SortShape } from './merge-sort.js';
import type { ArrayOptions, SearchOptions } from './programs.js';

const CITATION = 'Sanders, Memory Hierarchies - Models and Lower Bounds, 2003';

/** The sort holds its keys twice, at 4 bytes each. */
const MAX_SORTED = 2 ** 27;
const MAX_ELEMENTS = 2 ** 38;
const MEMORY_WITHOUT_MACHINE = 2 ** 20;
/** Under LRU a run's line has to outlast the others' and the output's, so a merge takes only a share of the lines. */
const LINES_FOR_EACH_RUN = 8;
const BLOCK = powerOfTwoBytes(1, 2 ** 21);

function arrayKeys(most: number): { elements: Field<number>; element: Field<number> } {
  return {
    elements: field(whole(1, most), 'N, the length of the array').default(2 ** 20),
    element: field(powerOfTwoBytes(1, 4096), 'The bytes of each; a line holds B of them').default(8),
  };
}

function fitting<Options extends ArrayOptions & { readonly block?: number }>(
  options: Options,
  settings: Settings,
  perLine = 1,
): Options {
  const { block = Infinity } = options;
  const most = Math.min(settings.lineBytes, block) / perLine;
  if (options.element <= most) return options;
  const problem = `expected at most ${formatSize(most)}, so that a ${block < settings.lineBytes ? 'block' : 'line'} holds ${perLine}`;
  throw settings.refuse(['element'], `found ${formatSize(options.element)}, ${problem}`);
}

const scan: Generator<ArrayOptions> = {
  name: 'scan',
  summary: 'Reads an array once, and reports its transfers beside N/B',
  citation: CITATION,
  keys: arrayKeys(MAX_ELEMENTS),
  resolve: fitting,
  open: async (options, context) => (await import('./programs.js')).openScan(options, context),
};

const permute: Generator<ArrayOptions> = {
  name: 'permute',
  summary:
    'Copies an array in a random order, element by element, and reports its transfers beside the bounds',
  citation: CITATION,
  keys: arrayKeys(MAX_ELEMENTS),
  resolve: fitting,
  open: async (options, context) => (await import('./programs.js')).openPermute(options, context),
};

const mergeSort: Generator<ArrayOptions & { block: number; memory?: number; fanIn?: number }, SortShape> = {
  name: 'merge-sort',
  summary: 'Sorts random keys by multiway merging, and reports its transfers beside the bounds',
  citation: CITATION,
  keys: {
    ...arrayKeys(MAX_SORTED),
    block: field(BLOCK, 'The line size that it is tuned for').default(USUAL_LINE),
    memory: field(
      bytes(1, MAX_BYTES),
      'The memory that it is tuned for; by default the last cache',
    ).optional(),
    fanIn: field(
      whole(2, MAX_BYTES),
      'The most runs in one merge; by default one for 8 blocks of memory',
    ).optional(),
  },
  resolve(parsed, settings) {
    const { memory = settings.cacheBytes ?? MEMORY_WITHOUT_MACHINE } = parsed;
    const { fanIn = Math.max(2, Math.floor(memory / parsed.block / LINES_FOR_EACH_RUN)) } = parsed;
    return fitting({ ...parsed, memory, fanIn }, settings);
  },
  open: async (options, context) => (await import('./programs.js')).openMergeSort(options, context),
};

const search: Generator<SearchOptions> = {
  name: 'search',
  summary: 'Looks up random keys, and reports the transfers for each beside the bound',
  citation: CITATION,
  keys: {
    kind: field(
      choice(['binary', 'b-tree']),
      'In a sorted array, or a tree with a block for each node',
    ).default('binary'),
    ...arrayKeys(MAX_ELEMENTS),
    block: field(BLOCK, `The bytes of a node of the b-tree; by default ${USUAL_LINE}`).optional(),
    searches: countKey('How many keys are looked up', 100_000),
  },
  resolve(parsed, settings) {
    const block =
      parsed.kind === 'b-tree'
        ? (parsed.block ?? USUAL_LINE)
        : settings.discard(['block'], [['kind']], 'found it with binary search, expected kind b-tree');
    return fitting({ ...parsed, block }, settings, 2);
  },
  open: async (options, context) => (await import('./programs.js')).openSearch(options, context),
};

export const EXTERNAL_MEMORY: readonly AnyGenerator[] = [scan, permute, mergeSort, search];
