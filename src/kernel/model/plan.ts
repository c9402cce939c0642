import {
  type Affine,
  addressOf,
  type Condition,
  highestOf,
  type Loop,
  lowestOf,
  type Node,
  type Program,
  type Reference,
} from '../program.js';
import { withGuardAsBounds } from './guards.js';

/** A program's tree, without what touches no memory and with what the model asks of each loop at hand. */
export type Step = Block | Fork | Nest;

export interface Access {
  readonly reference: Reference;
  readonly address: Affine;
  /** The innermost loop around it. */
  readonly within: Nest | undefined;
}

/** The accesses of consecutive statements. */
export interface Block {
  readonly kind: 'block';
  readonly accesses: Access[];
}

interface Fork {
  readonly kind: 'fork';
  readonly condition: Condition;
  readonly body: readonly Step[];
  readonly otherwise: readonly Step[];
}

export class Nest {
  readonly kind = 'nest';
  readonly depth: number;
  readonly outermost: Nest;
  readonly body: readonly Step[];
  /** All of them, at any depth, in textual order. */
  readonly accesses: readonly Access[];
  /** True if the body has neither loops nor branches. */
  readonly isInnermost: boolean;

  constructor(
    readonly loop: Loop,
    readonly parent: Nest | undefined,
    program: Program,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.outermost = parent?.outermost ?? this;
    this.body = planOf(program, loop.body, this);
    this.accesses = accessesOf(this.body);
    this.isInnermost = this.body.every((step) => step.kind === 'block');
  }

  /** The counter's value in the first iteration. */
  start(counters: Float64Array): number {
    return this.loop.step > 0 ? lowestOf(this.loop, counters) : highestOf(this.loop, counters);
  }

  iterations(counters: Float64Array): number {
    const span = highestOf(this.loop, counters) - lowestOf(this.loop, counters);
    return span < 0 ? 0 : Math.floor(span / Math.abs(this.loop.step)) + 1;
  }
}

export function planOf(program: Program, nodes: readonly Node[] = program.body, within?: Nest): Step[] {
  const steps: Step[] = [];
  for (const node of nodes) {
    if (node.kind === 'loop') {
      const nest = new Nest(withGuardAsBounds(node), within, program);
      if (nest.body.length > 0) steps.push(nest);
    } else if (node.kind === 'branch') {
      const body = planOf(program, node.body, within);
      const otherwise = planOf(program, node.otherwise, within);
      if (body.length + otherwise.length > 0) {
        steps.push({ kind: 'fork', condition: node.condition, body, otherwise });
      }
    } else {
      for (const reference of node.references) {
        const access = { reference, address: addressOf(program, reference), within };
        const last = steps.at(-1);
        if (last?.kind === 'block') last.accesses.push(access);
        else steps.push({ kind: 'block', accesses: [access] });
      }
    }
  }
  return steps;
}

function accessesOf(steps: readonly Step[]): Access[] {
  return steps.flatMap((step) =>
    step.kind === 'fork' ? accessesOf([...step.body, ...step.otherwise]) : step.accesses,
  );
}

/** Room for the counters of the deepest nest. */
export function countersFor(program: Program): Float64Array {
  const depths = program.references.map((reference) => reference.subscripts[0].coefficients.length);
  return new Float64Array(depths.reduce((deepest, depth) => Math.max(deepest, depth), 0));
}

export function lineCountOf({ arrays, lineBytes }: Program): number {
  return arrays.reduce((end, array) => Math.max(end, array.base + array.bytes), 0) / lineBytes;
}
