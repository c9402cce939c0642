import { grown } from '../../support/collections.js';
import type { Variable } from '../c/types.js';
import type { Kernel, StatementOrigin } from '../kernel.js';
import { LIMITS } from '../limits.js';
import {
  type Affine,
  addressOf,
  type Condition,
  evaluate,
  highestOf,
  holds,
  lowestOf,
  type Node,
} from '../program.js';
import { ALWAYS } from '../sets/forms.js';
import { footprintOf } from './traffic.js';

/** While the operations are reordered, each operand takes 12 bytes and each operation about 25. */
export const MAX_OPERANDS = 25e6;
export const MAX_CELLS = 2 ** 25;
const FIRST_CAPACITY = 1024;

/** A run of a kernel as its statement instances, with the data that each reads and writes. */
export interface Operations {
  readonly count: number;
  /** Where the operands of each operation begin, and where the last end. */
  readonly starts: Int32Array;
  /** Twice the number of a cell, plus 1 for a write. */
  readonly operands: Int32Array;
  /** Cells below this are array elements, by address in `unit`s; the others are scalars. */
  readonly elements: number;
  readonly cells: number;
  readonly unit: number;
  /** The size of each element in `unit`s. */
  readonly weights: Uint8Array;
}

interface Operand {
  /** Of its cell. */
  readonly form: Affine;
  readonly writes: number;
  readonly weight: number;
  /** Absent if it is always used. */
  readonly condition?: Condition;
}

/** Undefined if the kernel is beyond the limits above. */
export function operationsOf(kernel: Kernel): Operations | undefined {
  const { program } = kernel;
  const unit = Math.min(...program.references.map(({ bytes }) => bytes));
  const elements = footprintOf(program) / unit;
  if (elements > MAX_CELLS) return undefined;

  // A scalar that the kernel never writes orders nothing.
  const written = [...kernel.statements.values()].flatMap(({ scalarsWritten }) => [...scalarsWritten]);
  const scalars = new Map([...new Set(written)].map((variable, index) => [variable, elements + index]));
  const scalarOperands = (variables: ReadonlySet<Variable>, writes: number): Operand[] =>
    [...variables].flatMap((variable) => {
      const cell = scalars.get(variable);
      return cell === undefined ? [] : [{ form: { constant: cell, coefficients: [] }, writes, weight: 0 }];
    });
  const operandsOf = ({ accesses, references, scalarsRead, scalarsWritten }: StatementOrigin): Operand[] => [
    ...scalarOperands(scalarsRead, 0),
    ...references.map((reference, index) => {
      const { constant, coefficients } = addressOf(program, reference);
      const form = { constant: constant / unit, coefficients: coefficients.map((factor) => factor / unit) };
      const condition = accesses[index].condition === ALWAYS ? undefined : accesses[index].condition;
      return { form, writes: reference.isWrite ? 1 : 0, weight: reference.bytes / unit, condition };
    }),
    ...scalarOperands(scalarsWritten, 1),
  ];
  const table = new Map([...kernel.statements].map(([statement, origin]) => [statement, operandsOf(origin)]));

  let starts: Int32Array = new Int32Array(FIRST_CAPACITY + 1);
  let operands: Int32Array = new Int32Array(FIRST_CAPACITY);
  const weights = new Uint8Array(elements);
  const counters = new Int32Array(LIMITS.loopDepth);
  let count = 0;
  let used = 0;
  let iterations = 0;

  function run(nodes: readonly Node[], depth: number): boolean {
    for (const node of nodes) {
      if (node.kind === 'statement') {
        const own = table.get(node) ?? [];
        if (used + own.length > MAX_OPERANDS) return false;
        while (used + own.length > operands.length) [starts, operands] = [grown(starts), grown(operands)];
        for (const { form, writes, weight, condition } of own) {
          if (condition && !holds(condition, counters)) continue;
          const cell = evaluate(form, counters);
          if (weight > 0) weights[cell] = weight;
          operands[used++] = 2 * cell + writes;
        }
        if (used > starts[count]) starts[++count] = used;
      } else if (node.kind === 'branch') {
        if (!run(holds(node.condition, counters) ? node.body : node.otherwise, depth)) return false;
      } else {
        const [lowest, highest] = [lowestOf(node, counters), highestOf(node, counters)];
        for (
          let value = node.step > 0 ? lowest : highest;
          value >= lowest && value <= highest;
          value += node.step
        ) {
          counters[depth] = value;
          if (++iterations > 4 * MAX_OPERANDS || !run(node.body, depth + 1)) return false;
        }
      }
    }
    return true;
  }

  if (!run(program.body, 0)) return undefined;
  return {
    count,
    starts,
    operands: operands.subarray(0, used),
    elements,
    cells: elements + scalars.size,
    unit,
    weights,
  };
}
