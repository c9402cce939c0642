import seedrandom from 'seedrandom';
import { type Instruction, Register } from './program.js';

const KIB = 1024;
const MIB = 1024 * KIB;
const LINE = 64;
const WORD = 8;
const DATA_START = 0x1000_0000;
const SECOND_ARRAY = 0x2000_0000;
const UNROLLED = 4;

export interface Microbenchmark {
  readonly name: string;
  /** In iterations. */
  readonly warmup: number;
  readonly measured: number;
  body(iteration: number): readonly Instruction[];
}

type Addresses = (access: number) => number;
type Step = (address: number) => readonly Instruction[];

const chase: Step = (load) => [{ writes: [Register.Pointer], reads: [Register.Pointer], load }];
const read: Step = (load) => [{ writes: [Register.Value], reads: [Register.Counter], load }];
const write: Step = (store) => [{ reads: [Register.Counter], store }];
const add: Instruction = { writes: [Register.Sum], reads: [Register.Sum, Register.Value] };
const sum: Step = (address) => [...read(address), add];
const copy: Step = (address) => [
  ...read(address),
  { reads: [Register.Counter, Register.Value], store: address - DATA_START + SECOND_ARRAY },
];

const inOrder =
  (bytes: number, stride: number): Addresses =>
  (access) =>
    DATA_START + ((access * stride) % bytes);

/** Every line once in a random order, again and again. */
function shuffled(bytes: number): Addresses {
  const random = seedrandom(String(bytes));
  const order = Array.from({ length: bytes / LINE }, (_, line) => line);
  for (let last = order.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [order[last], order[other]] = [order[other], order[last]];
  }
  return (access) => DATA_START + LINE * order[access % order.length];
}

/** `warmup` and `measured` count steps. */
function loop(
  name: string,
  step: Step,
  addresses: Addresses,
  warmup: number,
  measured: number,
): Microbenchmark {
  return {
    name,
    warmup: warmup / UNROLLED,
    measured: measured / UNROLLED,
    body: (iteration) =>
      Array.from({ length: UNROLLED }, (_, at) => step(addresses(UNROLLED * iteration + at))).flat(),
  };
}

const FITS: Readonly<Record<string, number>> = {
  l1: 24 * KIB,
  l2: 192 * KIB,
  llc: 1 * MIB,
  memory: 32 * MIB,
};
const ENDLESS = 256 * MIB;

export function microbenchmarks(): Microbenchmark[] {
  const byLevel = (kind: string, step: Step, measured: number): Microbenchmark[] =>
    Object.entries(FITS).map(([level, bytes]) =>
      loop(`${kind}, ${level}`, step, shuffled(bytes), 60_000, level === 'memory' ? measured / 4 : measured),
    );
  return [
    ...byLevel('dependent chain', chase, 20_000),
    ...byLevel('independent loads', read, 80_000),
    ...byLevel('random stores', write, 80_000),
    loop('stream of words, summed', sum, inOrder(ENDLESS, WORD), 20_000, 100_000),
    loop('stream of lines', read, inOrder(ENDLESS, LINE), 20_000, 40_000),
    loop('stream of stores', write, inOrder(ENDLESS, WORD), 320_000, 120_000),
    loop('copy', copy, inOrder(ENDLESS, WORD), 160_000, 80_000),
    loop('thrashing loop, l2', sum, inOrder(768 * KIB, LINE), 40_000, 60_000),
    loop('thrashing loop, llc', sum, inOrder(4 * MIB, LINE), 80_000, 40_000),
  ];
}
