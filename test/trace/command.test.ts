import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { describe, expect, it, vi } from 'vitest';
import { addTraceCommands } from '../../src/cli/trace/index.js';
import { freshPath, save } from './support.js';

async function trace(...args) {
  const program = new Command().exitOverride();
  addTraceCommands(program);
  await program.parseAsync(['trace', ...args], { from: 'user' });
}

async function info(...args) {
  const json = freshPath('info.json');
  await trace('info', ...args, '--json', json);
  return JSON.parse(readFileSync(json, 'utf8'));
}

const NO_FETCHES = '0 R 0\n0 R 8\n4 W 0\n4 A 0\n9 P 0\n9 F 0\n9 F 0 keep\n9 C 4294967296\n9 B 0\n';

describe('trace info', () => {
  it('counts each access as an instruction if there is no fetch', async () => {
    expect(await info(save(NO_FETCHES))).toMatchObject({
      format: 'text',
      threads: 3,
      instructions: 7 + 2 ** 32,
      loads: 2,
      stores: 1,
      atomics: 1,
      fetches: 0,
      prefetches: 1,
      flushes: 2,
      barriers: 1,
      records: 9,
    });
  });

  it('counts fetches and computation alone if there is one', async () => {
    expect(await info(save(`${NO_FETCHES}0 I 0\n`))).toMatchObject({ instructions: 1 + 2 ** 32, fetches: 1 });
  });

  it('counts the footprint in lines of the size given', async () => {
    const path = save('0 R 0\n0 R 40\n0 R 1000');
    expect((await info(path)).footprint.lines).toBe(3);
    expect((await info(path, '--line', '4KiB')).footprint).toMatchObject({
      line: 4096,
      lines: 2,
      bytes: 8192,
    });
  });

  // At least the loads of each program's main loop, which takes two doubles or four floats at a time.
  it.each([
    ['matmul', 1, (4 * 192 * 1024) / 2],
    ['pointer-chase', 1, 4 * 65_536],
    ['stencil', 4, (2 * 4 * 72 * 1998 * 3) / 4],
  ])('reads the shipped trace %s', async (name, threads, loads) => {
    const summary = await info(fileURLToPath(new URL(`../../traces/${name}.swt.xz`, import.meta.url)));
    expect(summary).toMatchObject({ format: 'native', threads });
    expect(summary.loads).toBeGreaterThan(loads);
  });
});

describe('trace convert', () => {
  it('writes the format that is named, and warns of what it cannot hold', async () => {
    const warnings = vi.spyOn(console, 'error').mockImplementation(() => {});
    const out = freshPath('out.trace');
    await trace('convert', save('0 R 10 16\n0 B 0\n'), out, '--out-format', 'xdin');
    expect(readFileSync(out, 'utf8')).toBe('r 10 10\n');
    expect(warnings.mock.calls).toEqual([
      [`warning: ${out}: xdin cannot hold all of this trace: barriers left out (1)`],
    ]);
    warnings.mockRestore();
  });

  it('goes from a named format through native to text', async () => {
    const native = freshPath('out.swt');
    const text = freshPath('OUT.TRACE');
    await trace('convert', save('2 0x1002\n4 0x100000020\n'), native, '--format', 'din');
    await trace('convert', native, text);
    expect(await info(native)).toMatchObject({ format: 'native', records: 2 });
    expect(readFileSync(text, 'utf8')).toBe('0 I 0x1000 4\n0 F 0x100000020 4 keep\n');
  });
});
