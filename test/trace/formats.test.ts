import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TRACE_FORMATS } from '../../src/trace/formats/index.js';
import { BINARY_SAMPLES, champSimTrace, TEXT_SAMPLES } from './samples.js';
import { meaning, readBytes, recordsIn, refusalOf } from './support.js';

const SAMPLES = [...TEXT_SAMPLES, ...BINARY_SAMPLES];
/** The first is never sure, and the second is read as text. */
const UNDETECTED = ['dinero-binary', 'ncsu506'];

it('has a sample of every format but the native one', () => {
  const sampled = new Set(['native', ...SAMPLES.map(([format]) => format)]);
  expect([...sampled].sort()).toEqual(TRACE_FORMATS.map(({ name }) => name).sort());
});

describe.each(SAMPLES.map(([format, content, text, name]) => ({ format, content, text, name })))(
  '$format (%#)',
  ({ format, content, text, name }) => {
    it('gives its records, however the bytes arrive', async () => {
      for (const step of [1, 7, 1000])
        expect((await readBytes(content, { format, step })).records).toEqual(await meaning(text));
    });

    it.skipIf(UNDETECTED.includes(format))('is detected, also when compressed', async () => {
      expect((await readBytes(content, { name })).format).toBe(format);
      expect((await readBytes(gzipSync(content), { name: `${name}.GZ` })).format).toBe(format);
    });
  },
);

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVED_AS = {
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16': (text) => utf16(`\uFEFF${text}`),
  'big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 without a mark': utf16,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replaceAll(' ', '\t'),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n \n\n')}`,
  'blanks around lines': (text) => ` ${text.replaceAll('\n', ' \t\n ')}`,
  comments: (text) => `# é\n${text.replaceAll('\n', ' # a note\n')}`,
  'upper case': (text) => text.toUpperCase(),
  'lower case': (text) => text.toLowerCase(),
  'no final newline': (text) => text.trimEnd(),
};

describe.each(TEXT_SAMPLES.map(([format, content, text, name]) => ({ format, content, text, name })))(
  '$format as people save it (%#)',
  ({ format, content, text, name }) => {
    it('is detected and read the same', async () => {
      const expected = { format: format === 'ncsu506' ? 'text' : format, records: await meaning(text) };
      for (const [how, save] of Object.entries(SAVED_AS)) {
        expect(await readBytes(save(content), { name }), how).toEqual(expected);
        expect(await recordsIn(save(content), format), how).toEqual(expected.records);
      }
    });

    it('takes a line of 65,536 bytes and refuses a longer one', async () => {
      const last = content.split('\n').findLast((line) => /^[^#]/.test(line));
      const lines = content.split('\n').length;
      await recordsIn(`${content}${last.padEnd(65_536)}\n`, format);
      for (const end of ['\n', '']) {
        expect(await refusalOf(recordsIn(`${content}${last.padEnd(65_537)}${end}`, format))).toBe(
          `input, line ${lines}: found a longer line, expected at most 65536 bytes`,
        );
      }
    });
  },
);

it.each([
  ['pinatrace', '0x40: X 0x10', 'found "X", expected R or W'],
  ['pinatrace', '0x40 R 0x10', 'found "0x40", expected a hexadecimal PC and a colon'],
  ['pinatrace', 'R 7fff00a0', 'found "7fff00a0", expected an address of up to 64 bits, decimal or with 0x'],
  ['pinatrace', '0x40: R 0x10 4 0x1 7', 'found "7", expected the end of the line'],
  ['pinatrace', '0x40: R 0x10; CPU: 1', 'found "CPU:", expected "; TID:"'],
  ['pinatrace', '0x40: R 0xffffffffffffffff 2', 'ends below 2^64'],
  ['gem5-ascii', '5,u,64,64,0,1000', 'hides its direction'],
  ['gem5-ascii', 'r,64,64,256,1000', 'FLAGS,TICK or with TICK,PC'],
  ['gem5-ascii', 'r,64,64', 'expected a decimal number'],
  ['gem5-ascii', 'r,0x40,64,1', 'expected a decimal number'],
  ['gem5-ascii', 'r,64,0,1', 'expected a decimal size'],
  ['qemu-execlog', '0, 0x10, 0x0, "nop', 'expected a disassembly in double quotes'],
  ['qemu-execlog', '0, 0x10, 0x0, "nop", lode, 12', 'expected a comma and then "load"'],
  ['qemu-execlog', '0, 0x10, 0x0, "nop", load, 0x1g', 'expected a hexadecimal address'],
  ['ramulator-cpu', '3 0100', 'a leading zero leaves the base in doubt'],
  ['ramulator-cpu', '3 18446744073709551616', 'expected an address of up to 64 bits'],
  ['ramulator-cpu', '9007199254740992 64', 'below 2^53'],
  ['ramulator-cpu', '3 64 128 W', 'found "W", expected the end of the line'],
  ['ramulator-memory', '0x40 X', 'expected R or W'],
  ['dramsim3', '0x40 W 10', 'DRAMsim3 would take any other word for a read, even W'],
  ['dramsim3', '0x40 READ', 'found the end of the line, expected a decimal cycle'],
  ['ncsu506', '0 i 40', 'found "i", expected r or w'],
  ['ncsu506', '0 r 40 8', 'found "8", expected the end of the line'],
  ['cs4223', '3 0x40', 'found "3", expected a label'],
  ['cs4223', '2 0x20000000000000', 'below 2^53'],
])('%s refuses %s', async (format, line, problem) => {
  const message = await refusalOf(recordsIn(`# first\n${line}\n`, format));
  expect(message).toMatch(/^input, line 2: /);
  expect(message).toContain(problem);
});

it('reads decimal addresses exactly to 64 bits', async () => {
  const addresses = fc
    .sample(fc.bigInt(0n, 2n ** 64n - 1n), { seed: 1, numRuns: 200 })
    .flatMap((n) => [n, n >> 11n, n >> 14n]);
  const records = await recordsIn(addresses.map((address) => `LD ${address}`).join('\n'));
  expect(records.map(({ address }) => address)).toEqual(addresses);
});

it('takes the semicolons of a spreadsheet in gem5-ascii', async () => {
  expect(await recordsIn('r;4096;64;1000\n')).toEqual(await meaning('0 R 1000 64'));
});

describe('qemu-execlog', () => {
  const NEXT = '1, 0x20, 0x0, "nop"\n\n';

  it.each([
    ['the disassembly', '', ''],
    ['an address', ', load, 0x00001230', '0 R 1230'],
    ['a device', ', store, 0x00001230, RAM', '0 W 1230'],
    ['a register', ', x0 -> 0x0011', ''],
  ])('parts a line that has run into %s of another', async (_, fields, access) => {
    expect(await recordsIn(`0, 0x10, 0x0, "op"${fields}${NEXT}`)).toEqual(
      await meaning(`0 I 10\n${access}\n1 I 20`),
    );
  });

  it('refuses to guess between vCPU 1 and 11', async () => {
    const line = `11, 0x10, 0x0, "op", load, 0x00001231${NEXT}`;
    expect(await refusalOf(recordsIn(line))).toContain('have run together');
  });

  it('takes more accesses of an instruction than a batch holds, also on a last line without an end', async () => {
    const addresses = Array.from({ length: 700 }, (_, index) => (8 * index).toString(16));
    const line = `0, 0x10, 0x0, "xsave"${addresses.map((address) => `, store, 0x${address}`).join('')}`;
    const text = `0 I 10\n${addresses.map((address) => `0 W ${address}\n`).join('')}`;
    expect(await recordsIn(`${line}\n${line}`)).toEqual(await meaning(text + text));
  });
});

describe('champsim-cloudsuite', () => {
  it('has four stores and four destinations', async () => {
    const full = { pc: 0x10, loads: [1, 2, 3, 4], stores: [5, 6, 7, 8], writes: [0, 0, 0, 9] };
    const trace = champSimTrace(
      Array(40)
        .fill([full, { pc: 0x14, reads: [0, 0, 0, 9], loads: [10] }])
        .flat(),
      true,
    );
    const stores = [5, 6, 7, 8].map((address) => `0 W ${address} dep=1,2\n`).join('');
    const text = `0 I 10\n0 R 1\n0 R 2\n0 R 3\n0 R 4\n${stores}0 I 14\n0 R a dep=1,2\n`;
    expect(await recordsIn(trace)).toEqual(await meaning(text.repeat(40)));
  });

  it('and the standard layout refuse each other by name', async () => {
    const instructions = Array(6).fill({ pc: 0x401000 });
    expect(await refusalOf(recordsIn(champSimTrace(instructions, true), 'champsim'))).toContain(
      'cloudsuite layout',
    );
    expect(await refusalOf(recordsIn(champSimTrace(instructions), 'champsim-cloudsuite'))).toContain(
      'found the 64-byte records of standard ChampSim',
    );
  });
});
