import { sum } from '../../support/collections.js';
import { LineModulus } from '../../support/line-modulus.js';
import { misfit, Ownership } from './ownership.js';
import type { PartitionPart } from './partition.js';

interface Chosen {
  readonly colours: readonly number[];
  readonly pageSize: number;
}

export const pageColouring: PartitionPart<Chosen> = {
  name: 'page-colouring',
  summary: 'Each program gets pages of its own colours only, and so its own sets',
  citation: 'Lin, Lu, Ding, Zhang, Zhang and Sadayappan, HPCA 2008',
  options: {
    colours: {
      type: 'integers',
      min: 1,
      max: 2 ** 26,
      summary: 'How many colours each program gets; programs beyond the list share the rest',
    },
    pageSize: { type: 'integer', default: 4096, min: 2, max: 2 ** 30, summary: 'Bytes in a page' },
  },
  choosesSets: true,
  refuse({ sets, lineBytes }, { colours, pageSize }) {
    const wayBytes = sets * lineBytes;
    if (colours.length === 0) return 'colours is empty, and must have at least one count';
    if (pageSize % lineBytes !== 0 || wayBytes % pageSize !== 0 || !Number.isInteger(Math.log2(pageSize))) {
      return `pageSize is ${pageSize}, and must be a power of two of at least a line (${lineBytes}) that divides one way (${wayBytes})`;
    }
    return sum(colours) <= wayBytes / pageSize
      ? undefined
      : `colours add up to ${sum(colours)}, and it has only ${wayBytes / pageSize}: one for each page in a way`;
  },
  create(context, { colours, pageSize }) {
    const ownership = new Ownership(context, 'program');
    ownership.checkList(pageColouring.name, 'colours', colours);
    const pageLines = pageSize / context.lineBytes;
    const rest = context.sets / pageLines - sum(colours);
    if (rest === 0 && ownership.count > colours.length) {
      const problem = `found all ${sum(colours)} colours given away, expected some left for program ${colours.length}`;
      throw misfit(pageColouring.name, problem);
    }
    // A program's pages take its colours in turn, which comes to its lines taking its sets in turn.
    const programs = Array.from({ length: ownership.count }, (_, program) => program);
    const firstSet = Int32Array.from(programs, (program) => sum(colours.slice(0, program)) * pageLines);
    const setWithin = programs.map((program) => new LineModulus((colours[program] ?? rest) * pageLines));
    return {
      setOf: (lineLow, lineHigh, program) => firstSet[program] + setWithin[program].of(lineLow, lineHigh),
    };
  },
};
