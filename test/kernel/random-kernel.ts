import seedrandom from 'seedrandom';

/**
 * A C function `run_SEED` that fills arrays, runs random loops that share them, and prints a checksum of each.
 * Every statement mixes its operands so that any change in the order of dependent accesses shows.
 */
export function randomKernel(seed) {
  const random = seedrandom(`kernel ${seed}`);
  const upTo = (count) => Math.floor(random() * count);
  const chance = (share) => random() < share;
  const pick = (...choices) => choices[upTo(choices.length)];
  const [vectors, matrices] = [
    ['a', 'b', 'c', 'd'],
    ['P', 'Q', 'R'],
  ];
  const usualStep = pick(1, 1, 1, 1, -1, 2, -3);
  const isFlat = chance(0.4);

  // Counters stay within 2 and N + 1, so that these stay within 0 and N + 3.
  const subscript = (counters, preferred) => {
    if (counters.length === 0 || chance(0.06)) return pick('2', '3', 'N', 'N + 1');
    const counter = chance(0.88) ? (counters.at(preferred) ?? counters[0]) : pick(...counters);
    return chance(0.03) ? `N + 3 - ${counter}` : counter + pick('', '', '', ' + 1', ' - 1', ' + 2', ' - 2');
  };
  const element = (counters) =>
    isFlat || chance(counters.length > 1 ? 0.15 : 0.8)
      ? `${pick(...vectors)}[${subscript(counters, -1)}]`
      : `${pick(...matrices)}[${subscript(counters, -2)}][${subscript(counters, -1)}]`;
  const statement = (counters) => {
    const extra = chance(0.04) ? 's' : counters.length > 0 && chance(0.3) ? pick(...counters) : 1 + upTo(99);
    const isChoice = counters.length > 0 && chance(0.1);
    const operand = isChoice
      ? `${condition(counters)} ? ${element(counters)} : ${element(counters)}`
      : element(counters);
    const value = `MIX(${element(counters)}, ${operand}) + ${extra}`;
    if (chance(0.1)) return `{ unsigned t = ${value}; ${element(counters)} = t * t + t; }`;
    return `${chance(0.03) ? 's' : element(counters)} ${pick('=', '=', '+=')} ${value};`;
  };
  const header = (counters, name) => {
    const outer = counters.length > 0 && chance(0.25) ? counters.at(-1) : undefined;
    const low =
      outer && chance(0.5)
        ? pick(outer, `MAX(${outer} - 3, 2)`, `${outer} / 2 + 1`)
        : pick('2', '2', '3', '4');
    const high =
      outer && chance(0.5) ? pick(outer, `MIN(${outer} + 4, N)`) : pick('N', 'N', 'N + 1', 'N - 1');
    const step = chance(0.92) ? usualStep : pick(1, -1, 2);
    const type = pick('', '', 'int ', 'int ', 'int ', 'long ');
    return step > 0
      ? `for (${type}${name} = ${low}; ${name} <= ${high}; ${name} += ${step})`
      : `for (${type}${name} = ${high}; ${name} >= ${low}; ${name} -= ${-step})`;
  };
  const condition = (counters) => {
    const [x, y] = [pick(...counters), pick(...counters)];
    return pick(`${x} > 4`, `${x} != 5`, `${x} + ${y} < N + 3`, `${x} == N`, `${x} < 4 || 2 * ${y} > N`);
  };
  const item = (counters, depth) => {
    if (counters.length > 0 && chance(0.12)) {
      const otherwise = chance(0.4) ? ` else {\n${item(counters, depth)}\n}` : '';
      return `if (${condition(counters)}) {\n${item(counters, depth)}\n}${otherwise}`;
    }
    if (depth === 0 || chance(0.15)) return statement(counters);
    const name = pick(...['i', 'j', 'k'].filter((free) => !counters.includes(free)));
    return `${header(counters, name)} {\n${items([...counters, name], depth - 1, pick(1, 1, 1, 2))}\n}`;
  };
  const items = (counters, depth, count) =>
    Array.from({ length: count }, () => item(counters, depth)).join('\n');

  const all = (each) =>
    [...vectors.map((name) => each(`${name}[i]`)), ...matrices.map((name) => each(`${name}[i][j]`))].join(
      ' ',
    );
  const everywhere = 'for (i = 0; i < N + 4; i++) for (j = 0; j < N + 4; j++)';
  return `#define N ${10 + upTo(8)}
#define MIX(x, y) (31 * (x) ^ (y) >> 3)
#define MIN(x, y) ((x) < (y) ? (x) : (y))
#define MAX(x, y) ((x) > (y) ? (x) : (y))
int printf(const char *, ...);
void run_${seed}(void) {
unsigned ${vectors.map((name) => `${name}[N + 4]`).join(', ')};
unsigned ${matrices.map((name) => `${name}[N + 4][N + 4]`).join(', ')};
unsigned s = 1, sum = 7;
int i, j, k;
${everywhere} { ${all((place) => `${place} = sum = sum * 69069 + 1;`)} }
#pragma scop
${items([], isFlat ? 1 : pick(2, 2, 2, 3), 2 + upTo(4))}
a[2] += 1;
#pragma endscop
${everywhere} { ${all((place) => `sum = sum * 69069 + ${place};`)} }
printf("${seed} %u %u\\n", sum, s);
}
#undef N
`;
}
