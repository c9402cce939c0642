import type { Macros } from './c/macros.js';
import type { Pragma } from './c/preprocess.js';
import type { Range } from './c/tokens.js';
import type { Type, Variable } from './c/types.js';
import type { Unit } from './c/unit.js';
import type { Effects } from './lower/accesses.js';
import type { Region } from './lower/region.js';
import type { Sizes } from './lower/sizes.js';
import type { Loop, Program, Reference, Statement } from './program.js';

/** A program together with the C that it came from, which it takes to transform it. */
export interface Kernel {
  readonly program: Program;
  readonly unit: Unit;
  readonly region: Region;
  readonly sizes: Sizes;
  readonly macros: Macros;
  /** In the order of `program.arrays`. */
  readonly arrays: readonly { readonly variable: Variable; readonly element: Type }[];
  /** A statement that makes some accesses only under a test is several nodes, of which the first stands for it. */
  readonly statements: ReadonlyMap<Statement, StatementOrigin>;
  readonly loops: ReadonlyMap<Loop, LoopOrigin>;
}

export interface StatementOrigin extends Effects {
  /** Without the semicolon, and for a declaration without the type. */
  readonly range: Range;
  /** One for each access. */
  readonly references: readonly Reference[];
}

export interface LoopOrigin {
  readonly range: Range;
  readonly counter: Variable;
  readonly pragma?: Pragma;
}
