import { addressOf, evaluate, highestOf, holds, lowestOf } from '../../src/kernel/program.js';
import { parseKernel } from '../../src/kernel/read.js';

export const ARRAYS = 'double A[100], B[100], M[10][10];';

/** A file whose declarations are on line 1, and whose loops begin on line 4. */
export const file = (loops, declarations = ARRAYS) =>
  `${declarations}\nvoid kernel(double x) { int i, j, k;\n#pragma scop\n${loops}\n#pragma endscop\n}\n`;

export const programOf = (loops, declarations, options) => parseKernel(file(loops, declarations), options);

/** Every access in order, the slow and obvious way. */
export function accessesOf(program, nodes = program.body, counters = []) {
  return nodes.flatMap((node) => {
    if (node.kind === 'branch')
      return accessesOf(program, holds(node.condition, counters) ? node.body : node.otherwise, counters);
    if (node.kind === 'statement') {
      return node.references.map((reference) => ({
        reference,
        address: evaluate(addressOf(program, reference), counters),
        element:
          program.arrays[reference.array].name +
          reference.subscripts.map((form) => `[${evaluate(form, counters)}]`).join(''),
      }));
    }
    const [lowest, highest] = [lowestOf(node, counters), highestOf(node, counters)];
    const accesses = [];
    for (
      let value = node.step > 0 ? lowest : highest;
      value >= lowest && value <= highest;
      value += node.step
    ) {
      accesses.push(...accessesOf(program, node.body, [...counters, value]));
    }
    return accesses;
  });
}

/** Such as `A[0] =B[0]`, where `=` marks a write. */
export const traceOf = (program) =>
  accessesOf(program)
    .map(({ reference, element }) => (reference.isWrite ? '=' : '') + element)
    .join(' ');

/** Ding and Kennedy's Table 2: the attributes that each phase of Magi accesses. */
export const MAGI_PHASES = [
  ['position'],
  ['position', 'speed', 'heat', 'derivate', 'viscosity'],
  ['density', 'momentum'],
  ['momentum', 'volume', 'energy', 'totals'],
  ['volume', 'energy', 'strength', 'totals'],
  ['density', 'strength'],
];

export function magi() {
  const names = [...new Set(MAGI_PHASES.flat())];
  const loops = MAGI_PHASES.map(
    (phase) =>
      `for (i = 0; i < N; i++) ${phase[0]}[i] = x + ${phase.map((name) => `${name}[i]`).join(' + ')};`,
  );
  return `${file(loops.join('\n'), `enum { N = 256 }; double ${names.map((name) => `${name}[N]`).join(', ')};`)}
int printf(const char *, ...);
int main(void) {
  for (int i = 0; i < N; i++) { ${names.map((name, index) => `${name}[i] = i % ${index + 3};`).join(' ')} }
  kernel(0.5);
  for (int i = 0; i < N; i++) printf("${names.map(() => '%a').join(' ')}\\n", ${names.map((name) => `${name}[i]`).join(', ')});
}
`;
}

/** Figure 3 (a) of the same paper, on lines 4 to 7. */
export const FIGURE_3 = `for (i = 2; i <= 90; i++) A[i] = 2 * A[i - 1] + 1;
A[1] = A[90];
A[2] = 0.0;
for (i = 3; i <= 90; i++) B[i] = 3 * A[i - 2];`;
