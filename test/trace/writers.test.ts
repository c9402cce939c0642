import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Op } from '../../src/trace/batch.js';
import { sourceFromText } from '../../src/trace/memory-source.js';
import { writeTrace } from '../../src/trace/write.js';
import { BINARY_SAMPLES, champSimTrace, TEXT_SAMPLES } from './samples.js';
import { anyRecord, freshPath, meaning, openHere, recordsIn, refusalOf, save, textOf } from './support.js';

/** The file that a text trace becomes, and what was said to be lost. */
async function written(text, name, format) {
  const path = freshPath(name);
  let losses = '';
  const warn = (message) => {
    losses = message.split('of this trace: ')[1];
  };
  await writeTrace(path, sourceFromText(text).inOrder(), { format, warn });
  return { bytes: readFileSync(path), losses };
}

describe('there and back', () => {
  it('keeps every record of every format, through native and through text', async () => {
    for (const [format, content, text] of [...TEXT_SAMPLES, ...BINARY_SAMPLES]) {
      let path = save(content);
      for (const [index, name] of ['a.swt', 'b.trace', 'c.swt'].entries()) {
        const source = await openHere(path, { format: index === 0 ? format : undefined });
        path = freshPath(name);
        await writeTrace(path, source.inOrder());
        await source.close();
      }
      expect(await recordsIn(readFileSync(path))).toEqual(await meaning(text));
    }
  });

  it('keeps any records in any format, or says that it does not', async () => {
    const plain = anyRecord.map(({ op, address, size }) => ({ thread: 0, op, address, size }));
    const traces = fc.oneof(
      fc.array(anyRecord, { minLength: 1, maxLength: 3 }),
      fc.array(plain, { minLength: 1, maxLength: 2 }),
    );
    await fc.assert(
      fc.asyncProperty(
        traces,
        fc.constantFrom('text', 'native', 'xdin', 'champsim'),
        async (drawn, format) => {
          const records = drawn.map((r) =>
            r.op === Op.Compute ? { ...r, address: 1n + (r.address % 3n) } : r,
          );
          const first = { thread: 0, op: Op.Fetch, address: 0x1000n, size: 1 };
          const { bytes, losses } = await written(textOf([first, ...records]), 'out', format);
          const back = await recordsIn(bytes, format);
          if (format === 'text' || format === 'native') expect(losses).toBe('');
          // In ChampSim an instruction's stores always wait for its loads.
          const compared = (all) =>
            textOf(
              all.map((r) => (format === 'champsim' && r.op === Op.Store ? { ...r, dep: undefined } : r)),
            );
          expect(losses === '').toBe(
            compared(back) === compared([first, ...records]) && !losses.includes('dependencies'),
          );
        },
      ),
      { seed: 6, numRuns: 150 },
    );
  });

  it('keeps the records of a ChampSim trace with their dependencies', async () => {
    const registers = (most) =>
      fc.array(fc.constantFrom(0, 1, 2, 3, 4, 5, 6, 7, 8, 25, 26), { maxLength: most });
    const addresses = (most) => fc.array(fc.integer({ min: 1 }), { maxLength: most });
    const instruction = fc.record({
      pc: fc.integer({ min: 1 }),
      writes: registers(2),
      reads: registers(4),
      loads: fc.oneof(addresses(1), addresses(4)),
      stores: addresses(2),
    });
    const records = await recordsIn(
      champSimTrace(fc.sample(instruction, { seed: 3, numRuns: 1500 })),
      'champsim',
    );
    const { bytes, losses } = await written(textOf(records), 'out.champsim');
    expect(losses).toBe('');
    expect(textOf(await recordsIn(bytes))).toBe(textOf(records));
  });
});

describe('xdin', () => {
  it('has hexadecimal sizes and 64-bit addresses', async () => {
    const text = '0 I 401000 4\n0 R ffff800000000040 16\n0 W 0 255\n0 F 40 0 keep\n0 F 80 1 discard';
    const { bytes, losses } = await written(text, 'out.XDIN');
    expect(`${bytes}`).toBe('i 401000 4\nr ffff800000000040 10\nw 0 ff\nc 40 0\nv 80 1\n');
    expect(losses).toBe('');
  });

  it('counts what it cannot hold', async () => {
    const { bytes, losses } = await written(
      '0 A 10 8 pc=4\n1 P 20 hint=bypass\n1 F 40\n0 C 9\n0 B 0\n0 R 8 dep\n0 P 0',
      'out.xdin',
    );
    expect(`${bytes}`).toBe('w 10 8\nc 40 1\nv 40 1\nr 8 1\n');
    expect(losses).toBe(
      'all threads written as one, PCs left out (1), dependencies left out (1), hints left out (1), ' +
        'atomics written as plain accesses (1), prefetches left out (2), ' +
        'flushes written as a copy-back and an invalidation (1), records of computation left out (1), barriers left out (1)',
    );
  });

  it('is refused if nobody hears of the loss', async () => {
    const path = freshPath('out.xdin');
    expect(await refusalOf(writeTrace(path, sourceFromText('0 R 0\n0 B 0').inOrder()))).toContain(
      'barriers left out',
    );
    expect(existsSync(path)).toBe(false);
  });
});

describe('champsim', () => {
  it('gives an access without a fetch an instruction of its own, and computation empty ones', async () => {
    const { bytes, losses } = await written(
      '0 R 40\n0 C 2\n0 A 80 8 pc=1234 dep\n0 R 0',
      'out.champsimtrace',
    );
    expect(bytes).toEqual(
      champSimTrace([
        { pc: 0x400000, loads: [0x40], writes: [27] },
        { pc: 0x400000 },
        { pc: 0x400000 },
        { pc: 0x1234, loads: [0x80], stores: [0x80], reads: [27] },
      ]),
    );
    expect(losses).toBe(
      'sizes above 1 left out (1), atomics written as plain accesses (1), records at address 0 left out (1), ' +
        'instruction fetches added (4)',
    );
  });

  it('repeats an instruction whose accesses do not fit its slots or their order', async () => {
    const { bytes } = await written('0 I 10\n0 W 1\n0 W 2\n0 W 3\n0 R 4', 'out.champsim');
    expect(bytes).toEqual(
      champSimTrace([
        { pc: 16, stores: [1, 2] },
        { pc: 16, stores: [3] },
        { pc: 16, loads: [4] },
      ]),
    );
  });

  it('keeps a dependency over 1,023 loads and past a write of the window, and counts one that is out of reach', async () => {
    const between = '0 R 8\n'.repeat(1022);
    const text = `0 C 32000\n0 R 40\n${between}0 R 80 dep=1023\n0 C 33000\n0 R c0 dep`;
    const { bytes, losses } = await written(text, 'out.champsim');
    const instruction = (index) => bytes.subarray(64 * index, 64 * index + 64);
    expect(bytes.length).toBe(64 * (32_000 + 1024 + 33_000 + 1));
    expect(instruction(32_000)).toEqual(champSimTrace([{ pc: 0x400000, loads: [0x40], writes: [27] }]));
    expect(instruction(33_023)).toEqual(champSimTrace([{ pc: 0x400000, loads: [0x80], reads: [27] }]));
    expect(losses).toContain('dependencies left out (1)');
  });

  it('counts the dependencies for which no register is free', async () => {
    const lossesOf = async (live) =>
      (await written('0 R 8\n'.repeat(live) + `0 R 8 dep=${live}\n`.repeat(live), 'out.champsim')).losses;
    expect(await lossesOf(48)).not.toContain('dependencies');
    expect(await lossesOf(50)).toContain('dependencies left out (2)');
  });

  it('refuses a count that would fill the disk', async () => {
    expect(await refusalOf(written('0 C 9007199254740991', 'out.champsim'))).toContain('each takes 64 bytes');
  });
});

it('writes no trace under the name of a format that is only read, unless the format is given', async () => {
  expect(await refusalOf(written('0 R 0', 'out.din.gz'))).toContain('only read');
  expect(`${(await written('0 R 0', 'out.din', 'xdin')).bytes}`).toBe('r 0 1\n');
});
