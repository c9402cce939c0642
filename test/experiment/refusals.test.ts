import { expect, test } from 'vitest';
import { resolveExperiment } from '../../src/experiment/load.js';
import { loadText, ONE_CACHE, refusalOf } from './helpers.js';

const cache = (name, more = '') => `    ${name}: { size: 1KiB, ways: 2, ${more} }\n`;
/** The caches start on line 3, and `rest` follows them. */
const machine = (caches, ...rest) =>
  `machine:\n  caches:\n${caches}${rest.map((line) => `  ${line}\n`).join('')}`;
const withKeys = (...rest) => machine(cache('l1'), ...rest);
const withL1 = (more, ...rest) => machine(cache('l1', more), ...rest);
const sized = (keys, ...rest) => machine(`    l1: { ${keys} }\n`, ...rest);
const MESH = 'network: { topology: mesh, rows: 2, columns: 2 }';

test.each([
  [`${ONE_CACHE}warmpu: 3`, 4, /unknown key "warmpu".*choice is warmup$/],
  [sized('sise: 1KiB, ways: 2'), 3, /l1: found the unknown key "sise".*choice is size$/],
  [withL1('latncy: null'), 3, /unknown key "latncy".*choice is latency$/],
  [sized('size: 1KiB'), 3, /l1.ways: found nothing, expected a whole number/],
  [withKeys('cores: 2', 'cores: 4'), 5, /"cores" again after line 4/],
  [withKeys('cores:'), 4, /cores: found nothing/],
  [withKeys('cores: 0'), 4, /found 0, expected .* 1 to 256.*choice is 1$/],
  [withKeys('cores: 257'), 4, /choice is 256$/],
  [withKeys('cores: 2.5'), 4, /found 2.5, expected a whole number/],
  [withKeys('line: 60'), 4, /power of two.*choice is 64$/],
  [withKeys('line: 1'), 4, /choice is 2$/],
  [withKeys('line: 128KiB'), 4, /choice is 65536$/],
  [withKeys('coherence: moes'), 4, /expected msi, mesi or moesi.*choice is moesi$/],
  [withKeys('core: { width: 65 }'), 4, /choice is 64$/],
  [withKeys('memory: 100'), 4, /found 100, expected a mapping with latency/],
  [withL1('latency: -1'), 3, /found -1.*choice is 0$/],
  [withL1('latency: .inf'), 3, /found Infinity/],
  [withL1('mshrs: unlimted'), 3, /choice is unlimited$/],
  [withL1('writeAllocate: no'), 3, /found "no", expected true or false/],
  [withL1('policy: fifoo'), 3, /policy: found "fifoo".*choice is fifo$/],
  [withL1('policy: { name: lru, bits: 2 }'), 3, /unknown key "bits"/],
  [sized('size: 32KiB, ways: 12'), 3, /multiple of 768 B.*choice is 31.5 KiB or 32.25 KiB$/],
  [sized('size: 1KiB, ways: 2, banks: 3'), 3, /multiple of 384 B.*3 banks/],
  [sized('size: 32, ways: full'), 3, /choice is 64 B$/],
  [sized('size: 8GiB, ways: 2'), 3, /at most 2\^26 lines/],
  [sized('size: 64MiB, ways: 2', 'cores: 256'), 3, /about 10.0 GiB.*at most 8 GiB/],
  [withL1('holds: instructions'), 2, /no cache that holds data/],
  [machine(Array.from({ length: 17 }, (_, n) => cache(`l${n}`)).join('')), 19, /at most 16/],
  [machine(cache('1st')), 3, /name "1st", expected a letter/],
  [machine(cache('l1.d')), 3, /name "l1.d"/],
  [machine(cache('l1') + cache('l2', 'holds: data')), 4, /split cache after the unified l1/],
  [withL1('sharedBy: 5', 'cores: 8'), 3, /1, 2, 4, 8 or all.*choice is 4$/],
  [machine(cache('l1', 'sharedBy: 2') + cache('l2'), 'cores: 4'), 4, /does not shrink.*choice is 2$/],
  [machine(cache('l1', 'sharedBy: all') + cache('l2')), 4, /does not shrink/],
  [machine(cache('i', 'holds: instructions, sharedBy: 2') + cache('l2'), 'cores: 4'), 4, /does not shrink/],
  [
    machine(cache('l1', 'sharedBy: 2') + cache('l2', 'sharedBy: 3'), 'cores: 6'),
    4,
    /one to divide the other/,
  ],
  [withL1('inclusion: inclusive'), 3, /no cache lies nearer/],
  [machine(cache('i', 'holds: instructions') + cache('d', 'holds: data, inclusion: exclusive')), 4, /nearer/],
  [withL1('holds: instructions, write: back'), 3, /l1.write: .*instruction cache/],
  [withL1('holds: instructions, writeAllocate: true'), 3, /instruction cache/],
  [withL1('portCycles: 2'), 3, /unlimited ports/],
  [withKeys(MESH, 'coherence: { via: snooping }'), 5, /snooping on a mesh/],
  [withKeys('network: { topology: crossbar }', 'coherence: { via: snooping }'), 5, /on a crossbar/],
  [withKeys('coherence: { via: snooping, directoryLatency: 3 }'), 4, /with snooping/],
  [withL1('sharedBy: all', 'coherence: { directoryLatency: 3 }'), 4, /part of l1/],
  [withKeys('network: { hopLatency: 2 }'), 4, /topology: found nothing, expected mesh, bus or crossbar/],
  [withKeys('network: { topology: bus, rows: 2 }'), 4, /rows: .*only on a mesh/],
  [withKeys(MESH, 'cores: 5'), 4, /4 tiles.*5 cores.*choice is rows: 3$/],
  [withKeys('network: { topology: mesh, rows: 33, columns: 32 }'), 4, /1056 tiles, expected at most 1024/],
  [withL1('sharedBy: all, tiles: [4]', MESH), 3, /tile 4, expected 0 to 3/],
  [withL1('sharedBy: all, tiles: [0, 1]', MESH), 3, /one tile for each bank/],
  [withL1('sharedBy: all, tiles: [a]', MESH), 3, /found "a" in the list/],
  [withL1('tiles: [0]', MESH), 3, /only with sharedBy: all/],
  [withL1('sharedBy: all, tiles: [0]'), 3, /with no network/],
  [withKeys('memory: { controllers: 2 }'), 4, /only on a mesh/],
  [withKeys(MESH, 'memory: { controllers: [0, 9] }'), 5, /tile 9/],
  [withKeys(MESH, 'memory: { controllers: 2, dram: { channels: 5 } }'), 5, /2 controllers.*choice is 6$/],
  [withKeys('memory: { dram: { rowSize: 1000 } }'), 4, /64-byte line.*choice is 1024$/],
  [`${ONE_CACHE}limit: 0`, 4, /from 1 up/],
  [`${ONE_CACHE}warmup: 5 cycles`, 4, /accesses or instructions/],
  [`${ONE_CACHE}limit: 5k instrctions`, 4, /choice is "5000 instructions"$/],
  [`${ONE_CACHE}mode: functional\ninterval: 5 cycles`, 5, /cycles in functional mode/],
  [`${ONE_CACHE}workload: { trace: a }`, 4, /expected a list of programs/],
  [`${ONE_CACHE}workload:\n- trace: []`, 5, /found an empty list/],
  [`${ONE_CACHE}workload:\n- trace: a\n  format: dim`, 6, /choice is din$/],
  [`${ONE_CACHE}workload:\n- trace: '-'\n- trace: [a, '-']`, 6, /standard input a second time/],
  [`${ONE_CACHE}workload:\n- trace: '-'\n  replay: true`, 6, /replay of standard input/],
  [`${ONE_CACHE}__proto__: { polluted: 1 }`, 4, /unknown key "__proto__"/],
  [`${ONE_CACHE}constructor: 1`, 4, /unknown key "constructor"/],
  [machine(cache('__proto__')), 3, /name "__proto__"/],
  ['seed: 1', 1, /machine: found nothing/],
  ['- 1', 1, /found a list, expected an experiment/],
  ['# only a comment', 1, /empty file/],
  ['seed:\u00a01\nmode: timing', 1, /no-break space/],
  [`${ONE_CACHE}}`, 4, /invalid YAML/],
  ['machine:\n  line: 64\n\tcores: 2', 3, /tab used for indentation where other lines use spaces/],
  ['machine:\n  cores: 2\n  Cores: 4', 3, /the key cores in two spellings/],
  [`${ONE_CACHE}---\nseed: 2`, 4, /second YAML document/],
  [`${ONE_CACHE}seed: *other`, 4, /expected an earlier &other/],
  [`${ONE_CACHE}seed: !custom 1`, 4, /invalid YAML/],
])('case %#: refused on its line', async (text, line, problem) => {
  const message = await refusalOf(loadText(text));
  expect(message).toContain(`my.yaml:${line}: `);
  expect(message).toMatch(problem);
  expect(message).not.toContain('\n');
});

test('a cache may be called constructor', async () => {
  const { caches } = (await loadText(machine(cache('constructor') + cache('toString')))).machine;
  expect(Object.keys(caches)).toEqual(['constructor', 'toString']);
});

test("a script's object is refused by key, also where it holds itself", async () => {
  const input = { machine: { cores: 0, caches: {} } };
  expect(await refusalOf(resolveExperiment(input))).toMatch(/^machine.cores: found 0/);
  input.machine.caches = input;
  expect(await refusalOf(resolveExperiment(input))).toMatch(/nested too deeply/);
  expect(await refusalOf(resolveExperiment(undefined))).toMatch(/found nothing, expected an experiment/);
});
