const truth = (holds: boolean): bigint => (holds ? 1n : 0n);
const isShift = (bits: bigint): boolean => bits >= 0n && bits < 64n;

const BINARY: Record<string, (a: bigint, b: bigint) => bigint | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? undefined : a / b),
  '%': (a, b) => (b === 0n ? undefined : a % b),
  '<<': (a, b) => (isShift(b) ? a << b : undefined),
  '>>': (a, b) => (isShift(b) ? a >> b : undefined),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<': (a, b) => truth(a < b),
  '<=': (a, b) => truth(a <= b),
  '>': (a, b) => truth(a > b),
  '>=': (a, b) => truth(a >= b),
  '==': (a, b) => truth(a === b),
  '!=': (a, b) => truth(a !== b),
  '&&': (a, b) => truth(a !== 0n && b !== 0n),
  '||': (a, b) => truth(a !== 0n || b !== 0n),
};

const UNARY: Record<string, (a: bigint) => bigint> = {
  '+': (a) => a,
  '-': (a) => -a,
  '~': (a) => ~a,
  '!': (a) => truth(a === 0n),
};

/** Undefined where C gives no value. */
export function foldBinary(operator: string, a: bigint, b: bigint): bigint | undefined {
  return BINARY[operator]?.(a, b);
}

export function foldUnary(operator: string, a: bigint): bigint | undefined {
  return UNARY[operator]?.(a);
}
