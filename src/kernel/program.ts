/**
 * A loop kernel as plain data, with every size substituted. All numbers are integers, and the front end
 * has checked that every subscript of every access that runs lies within its dimension.
 */
export interface Program {
  /** The C file, as the user named it. */
  readonly file: string;
  /** Its lines as written; line n is at n - 1. */
  readonly sourceLines: readonly string[];
  /** The line size that the arrays are laid out for: a power of two, no smaller than any access. */
  readonly lineBytes: number;
  /** The arrays that the kernel touches, in the order of their declarations and of their addresses. */
  readonly arrays: readonly KernelArray[];
  /** Every reference in `body`, in textual order of statements and access order within each. */
  readonly references: readonly Reference[];
  readonly body: readonly Node[];
  /** The message for a run with several threads, if the kernel has OpenMP that only one thread can ignore. */
  readonly threadObstacle?: string;
}

/** Arrays do not overlap. Each array, and each of its rows (the last dimension), starts on a line. */
export interface KernelArray {
  readonly name: string;
  readonly elementBytes: number;
  /** Outermost first; at least one. */
  readonly dimensions: readonly number[];
  /** The address of the first element. */
  readonly base: number;
  /** Bytes from one index to the next in each dimension. The last is `elementBytes`; the others are whole lines. */
  readonly strides: readonly number[];
  /** The size with padding: whole lines. */
  readonly bytes: number;
}

/**
 * constant + the sum of coefficients[d] * (the counter of the enclosing loop at depth d), where depth 0 is
 * outermost. There is exactly one coefficient for each enclosing loop; a loop does not enclose its own bounds.
 */
export interface Affine {
  readonly constant: number;
  readonly coefficients: readonly number[];
}

/** floor(affine / divisor). The divisor is positive, and nearly always 1. */
export interface Bound extends Affine {
  readonly divisor: number;
}

export type Node = Loop | Branch | Statement;

/**
 * The counter stays between the greatest of `lower` and the least of `upper`, both included; there may be no
 * such value. It starts at the lower end if `step` is positive and at the upper end if it is negative.
 */
export interface Loop {
  readonly kind: 'loop';
  readonly counter: string;
  readonly lower: readonly Bound[];
  readonly upper: readonly Bound[];
  readonly step: number;
  /** Set by `#pragma omp parallel for`. One thread runs such a loop like any other. */
  readonly parallel?: Schedule;
  readonly line: number;
  readonly body: readonly Node[];
}

/** OpenMP's static schedule: chunks dealt out in turn or, with no chunk size, one block for each thread. */
export interface Schedule {
  readonly chunk?: number;
  /** How many loops, from this one inward, share out their iterations as one. They are a rectangular, perfect nest. */
  readonly collapse?: number;
}

/** Holds if, in at least one of the inner lists, every form is zero or more. */
export type Condition = readonly (readonly Affine[])[];

interface Branch {
  readonly kind: 'branch';
  readonly condition: Condition;
  readonly line: number;
  readonly body: readonly Node[];
  readonly otherwise: readonly Node[];
}

export interface Statement {
  readonly kind: 'statement';
  readonly line: number;
  /** In access order: reads from left to right, then writes. Empty if the statement has only scalars. */
  readonly references: readonly Reference[];
}

/** One read or one write in the text. `x[i] += 1` has two. An access never crosses a line. */
export interface Reference {
  /** Its index in `Program.references`. */
  readonly id: number;
  /** An index in `Program.arrays`. */
  readonly array: number;
  /** One for each dimension. */
  readonly subscripts: readonly Affine[];
  /** Where the access starts within the element: 0 unless it names a member of a struct. */
  readonly offset: number;
  /** The size of the access: `elementBytes` unless it names a member of a struct. */
  readonly bytes: number;
  readonly isWrite: boolean;
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1, in characters. */
  readonly column: number;
  /** Such as `A[i][k]`. */
  readonly text: string;
}

/** `counters` holds the counters of the enclosing loops by depth, and may be longer than that. */
export function evaluate(form: Affine, counters: ArrayLike<number>): number {
  let value = form.constant;
  for (let depth = 0; depth < form.coefficients.length; depth++) {
    value += form.coefficients[depth] * counters[depth];
  }
  return value;
}

export function lowestOf(loop: Loop, counters: ArrayLike<number>): number {
  let lowest = -Infinity;
  for (const bound of loop.lower)
    lowest = Math.max(lowest, Math.floor(evaluate(bound, counters) / bound.divisor));
  return lowest;
}

export function highestOf(loop: Loop, counters: ArrayLike<number>): number {
  let highest = Infinity;
  for (const bound of loop.upper)
    highest = Math.min(highest, Math.floor(evaluate(bound, counters) / bound.divisor));
  return highest;
}

export function holds(condition: Condition, counters: ArrayLike<number>): boolean {
  return condition.some((forms) => forms.every((form) => evaluate(form, counters) >= 0));
}

/** The byte address of a reference, as a form in the counters of its loops. */
export function addressOf(program: Pick<Program, 'arrays'>, reference: Reference): Affine {
  const { base, strides } = program.arrays[reference.array];
  const weigh = (part: (subscript: Affine) => number): number =>
    reference.subscripts.reduce((sum, subscript, dimension) => sum + part(subscript) * strides[dimension], 0);
  return {
    constant: base + reference.offset + weigh((subscript) => subscript.constant),
    coefficients: reference.subscripts[0].coefficients.map((_, depth) =>
      weigh((subscript) => subscript.coefficients[depth]),
    ),
  };
}

export type ArrayShape = Pick<KernelArray, 'name' | 'elementBytes' | 'dimensions'>;

/** Places arrays one after another from address 0, with each row padded to whole lines. */
export function layOut(shapes: readonly ArrayShape[], lineBytes: number): KernelArray[] {
  let base = 0;
  return shapes.map(({ name, elementBytes, dimensions }) => {
    const strides = [elementBytes];
    let bytes = Math.ceil((dimensions[dimensions.length - 1] * elementBytes) / lineBytes) * lineBytes;
    for (let dimension = dimensions.length - 2; dimension >= 0; dimension--) {
      strides.unshift(bytes);
      bytes *= dimensions[dimension];
    }
    const array = { name, elementBytes, dimensions, base, strides, bytes };
    base += bytes;
    return array;
  });
}
