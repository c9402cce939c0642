/** What the front end refuses to go beyond. docs/kernels.md lists them. */
export const LIMITS = {
  fileBytes: 1 << 20,
  /** That macros may produce in all. */
  expandedTokens: 500_000,
  /** In the function that holds the kernel, or in any other that has to be read. */
  functionTokens: 100_000,
  functionStatements: 2500,
  expressionTokens: 4000,
  /** Of brackets, statements, macro arguments and definitions that rest on others. */
  nesting: 100,
  loopDepth: 16,
  references: 4096,
  /** Alternatives in a condition, or terms in a min or max. */
  cases: 64,
  /** Polyhedra in the set of iterations at one place. */
  pieces: 256,
  /** The magnitude of any integer in a bound or a subscript. */
  integer: 2 ** 40,
  counter: 2 ** 31 - 1,
  /** Of all arrays together. */
  bytes: 2 ** 44,
  lineBytes: 1 << 21,
  preprocessorSeconds: 20,
} as const;
