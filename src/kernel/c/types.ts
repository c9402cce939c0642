import type { Range } from './tokens.js';

/** Sizes are those of 64-bit Linux and macOS. */
export type Type =
  | ScalarType
  | { readonly kind: 'array'; readonly of: Type; readonly length?: Deferred }
  | { readonly kind: 'pointer'; readonly of: Type }
  | { readonly kind: 'struct'; readonly members: readonly Variable[] }
  | { readonly kind: 'function' }
  /** `what` completes "found x, which is ...". */
  | { readonly kind: 'unsupported'; readonly what: string };

export interface ScalarType {
  readonly kind: 'scalar';
  readonly name: string;
  readonly bytes: number;
  readonly integer: boolean;
  readonly unsigned: boolean;
}

/** An expression that is read only if it is needed, in the scope where it stands. */
export interface Deferred extends Range {
  readonly scope: Scope;
}

export interface Variable {
  readonly name: string;
  readonly type: Type;
  /** A `type` is a typedef, or a tag under a name such as `struct point`. */
  readonly role: 'global' | 'local' | 'parameter' | 'member' | 'enumerator' | 'type';
  /** The index of the token that names it. */
  readonly at: number;
  readonly declaration: Range;
  readonly specifiers: Range;
  readonly declarator: Range;
  readonly initializer?: Deferred;
  /** For an enumerator, how far it comes after the last one that has an initializer. */
  readonly increment?: number;
}

export type Scope = (name: string) => Variable | undefined;

/** Variables that join the list later are not in the scope. */
export function extend(outer: Scope, variables: readonly Variable[]): Scope {
  const { length } = variables;
  if (length === 0) return outer;
  return (name) =>
    variables.findLast((variable, index) => index < length && variable.name === name) ?? outer(name);
}

export const INT = scalarOf(['int']);

/** The type that keywords such as `unsigned long` make. */
export function scalarOf(words: readonly string[]): Type {
  const has = (word: string): boolean => words.includes(word);
  if (has('void')) return { kind: 'unsupported', what: 'void' };
  const floatBits = words.map((word) => /^_Float(\d+)$/.exec(word)?.[1]).find(Boolean);
  const integer = !has('float') && !has('double') && !floatBits;
  let bytes = 4;
  if (floatBits) bytes = Number(floatBits) / 8;
  else if (has('char') || has('_Bool')) bytes = 1;
  else if (has('short')) bytes = 2;
  else if (has('__int128') || (has('long') && has('double'))) bytes = 16;
  else if (has('long') || has('double')) bytes = 8;
  if (has('_Complex')) bytes *= 2;
  return { kind: 'scalar', name: words.join(' '), bytes, integer, unsigned: has('unsigned') || has('_Bool') };
}

const INTEGERS_BY_BITS: Record<string, string> = { 8: 'char', 16: 'short', 32: 'int', 64: 'long' };

/** The types of stdint.h and its kin, for a file that does without the header. */
export function standardType(name: string): Type | undefined {
  const sized = /^(u?)int(8|16|32|64)_t$/.exec(name);
  if (sized) return scalarOf([sized[1] ? 'unsigned' : 'signed', INTEGERS_BY_BITS[sized[2]]]);
  if (name === 'size_t') return scalarOf(['unsigned', 'long']);
  if (name === 'ssize_t' || name === 'ptrdiff_t') return scalarOf(['long']);
  return name === 'bool' ? scalarOf(['_Bool']) : undefined;
}

export function namesType(scope: Scope, name: string): boolean {
  const variable = scope(name);
  return variable ? variable.role === 'type' : standardType(name) !== undefined;
}
