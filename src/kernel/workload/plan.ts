import { Head, Op } from '../../trace/batch.js';
import {
  type Affine,
  addressOf,
  type Bound,
  type Loop,
  type Node,
  type Program,
  type Reference,
} from '../program.js';

const FIRST_PC = 0x40_1000;
const PC_STEP = 4;

export function pcOf({ id }: Reference): number {
  return FIRST_PC + PC_STEP * id;
}

/** Consecutive statements, as columns with an entry for each reference. */
export interface Block {
  readonly heads: Int32Array;
  readonly pcs: Int32Array;
  /** For each reference, the constant of its address and then `depth` coefficients. */
  readonly addresses: Float64Array;
  readonly depth: number;
}

export const enum Action {
  /** Sets the range from `lower` and `upper`; goes to `target` if it is empty. */
  Enter,
  /** Steps the counter; goes back to `target` if it is still in range. */
  Repeat,
  /** Runs `block` for all that is left of the range. */
  Sweep,
  /** Runs `block` once. */
  Run,
  /** Goes to `target` unless `condition` holds. */
  Test,
  Jump,
  /** What follows, up to `target`, is for the first thread alone. */
  Serial,
  /** Begins the parallel loops in `nest`. */
  Fork,
  /** Sets the range to the thread's next piece of them, or goes to `target` if there is none. */
  Share,
  Join,
}

const NO_FORMS = new Float64Array(0);

/** For each form its divisor, its constant and its coefficients. */
function packed(forms: readonly (Affine & Partial<Bound>)[]): Float64Array {
  return Float64Array.from(
    forms.flatMap(({ divisor = 1, constant, coefficients }) => [divisor, constant, ...coefficients]),
  );
}

/** All have one shape, so that the walker's loads stay monomorphic. */
export class Instruction {
  target = 0;
  step = 0;
  lower: Float64Array = NO_FORMS;
  upper: Float64Array = NO_FORMS;
  nest: readonly Loop[] = [];
  block: Block | undefined = undefined;
  /** It holds if in any of these no form is negative. */
  condition: readonly Float64Array[] = [];

  constructor(
    readonly action: Action,
    readonly depth: number,
  ) {}
}

export function hasParallelLoop(nodes: readonly Node[]): boolean {
  return nodes.some((node) => {
    if (node.kind === 'loop') return node.parallel !== undefined || hasParallelLoop(node.body);
    return node.kind === 'branch' && (hasParallelLoop(node.body) || hasParallelLoop(node.otherwise));
  });
}

function touchesArrays(node: Node): boolean {
  if (node.kind === 'statement') return node.references.length > 0;
  return node.body.some(touchesArrays) || (node.kind === 'branch' && node.otherwise.some(touchesArrays));
}

/** The kernel as a flat list, which a thread can leave and take up again at any point. */
export function planOf(program: Program, isThreaded: boolean): Instruction[] {
  const plan: Instruction[] = [];

  function add(action: Action, depth: number, fields: Partial<Instruction> = {}): Instruction {
    const instruction = Object.assign(new Instruction(action, depth), fields);
    plan.push(instruction);
    return instruction;
  }

  /** `allThreads` says that every thread comes this way, so that parallel loops are still to be divided. */
  function addNodes(nodes: readonly Node[], depth: number, allThreads: boolean): void {
    let statements: Node[] = [];
    const flush = (): void => {
      if (statements.length > 0)
        serially(allThreads, () => add(Action.Run, depth, { block: blockOf(program, statements, depth) }));
      statements = [];
    };
    for (const node of nodes) {
      const isDivided = allThreads && hasParallelLoop([node]);
      if (!isDivided && !touchesArrays(node)) continue;
      if (node.kind === 'statement') statements.push(node);
      else {
        flush();
        serially(allThreads && !isDivided, () => addCompound(node, depth, isDivided));
      }
    }
    flush();
  }

  function serially(isNeeded: boolean, addAll: () => void): void {
    const serial = isNeeded ? add(Action.Serial, 0) : undefined;
    addAll();
    if (serial) serial.target = plan.length;
  }

  function addCompound(node: Exclude<Node, { kind: 'statement' }>, depth: number, allThreads: boolean): void {
    if (node.kind === 'branch') {
      const test = add(Action.Test, depth, { condition: node.condition.map(packed) });
      addNodes(node.body, depth, allThreads);
      const jump = node.otherwise.length > 0 ? add(Action.Jump, depth) : undefined;
      test.target = plan.length;
      addNodes(node.otherwise, depth, allThreads);
      if (jump) jump.target = plan.length;
    } else if (allThreads && node.parallel) {
      const nest = [node];
      while (nest.length < (node.parallel.collapse ?? 1)) nest.push(nest[nest.length - 1].body[0] as Loop);
      add(Action.Fork, depth, { nest });
      const start = plan.length;
      const share = add(Action.Share, depth + nest.length - 1);
      addIterations(nest[nest.length - 1], share.depth, false);
      add(Action.Jump, depth, { target: start });
      share.target = plan.length;
      add(Action.Join, depth);
    } else {
      const enter = add(Action.Enter, depth, {
        lower: packed(node.lower),
        upper: packed(node.upper),
        step: node.step,
      });
      addIterations(node, depth, allThreads);
      enter.target = plan.length;
    }
  }

  function addIterations(loop: Loop, depth: number, allThreads: boolean): void {
    const body = allThreads ? loop.body : loop.body.filter(touchesArrays);
    if (body.every(({ kind }) => kind === 'statement')) {
      if (body.length > 0)
        add(Action.Sweep, depth, { step: loop.step, block: blockOf(program, body, depth + 1) });
      return;
    }
    const target = plan.length;
    addNodes(body, depth + 1, allThreads);
    add(Action.Repeat, depth, { step: loop.step, target });
  }

  addNodes(program.body, 0, isThreaded);
  return plan;
}

function blockOf(program: Program, statements: readonly Node[], depth: number): Block {
  const references = statements.flatMap((node) => (node.kind === 'statement' ? node.references : []));
  const forms = references.map((reference) => addressOf(program, reference));
  return {
    heads: Int32Array.from(
      references,
      ({ isWrite, bytes }) => (isWrite ? Op.Store : Op.Load) | Head.HasPc | (bytes << Head.SizeShift),
    ),
    pcs: Int32Array.from(references, pcOf),
    addresses: Float64Array.from(forms.flatMap(({ constant, coefficients }) => [constant, ...coefficients])),
    depth,
  };
}
