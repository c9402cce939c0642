import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { addKvCommands } from '../../src/cli/kv/index.js';
import { formatKvResult } from '../../src/report/kv-simulation.js';
import { freshPath, save } from '../trace/support.js';

async function kv(...args) {
  const program = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  addKvCommands(program);
  await program.parseAsync(['kv', ...args], { from: 'user' });
}

async function json(...args) {
  const path = freshPath('result.json');
  await kv(...args, '--json', path);
  return JSON.parse(readFileSync(path, 'utf8'));
}

const TRACE = save('key,size\na,600\nb,600\na,600\nb,600\n', 'trace.csv');

beforeEach(() => {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {});
  return () => spy.mockRestore();
});

describe('the kv commands', () => {
  it('take a capacity with a unit as bytes, and a bare one as objects', async () => {
    const result = await json('simulate', TRACE, '--policy', 'LRU,opt', '--capacity', '2,1k,1e3');
    expect(
      result.rows.map(({ policy, capacity, unit, requests, misses }) => [
        policy,
        capacity,
        unit,
        requests,
        misses,
      ]),
    ).toEqual(
      ['lru', 'opt'].flatMap((policy) => [
        [policy, 2, 'objects', 4, 2],
        [policy, 1024, 'bytes', 4, 4],
        [policy, 1000, 'objects', 4, 2],
      ]),
    );
    expect(formatKvResult(result)).toMatch(/lru +1 KiB +4 +0\.00% +0\.00% +50\.0% +0\.0% +50\.0%/);
  });

  it('need no flags for a trace, and read only as far as --limit', async () => {
    expect((await json('simulate', save('1\n2\n1\n'))).rows[0]).toMatchObject({ unit: 'objects', misses: 2 });
    expect((await json('analyze', TRACE, '--limit', '3')).requests).toBe(3);
  });

  it('give the same for a generated workload and for its file', async () => {
    const workload = ['--pool', 'etc', '--requests', '5000', '--seed', '3'];
    const [csv, binary] = [freshPath('etc.csv'), freshPath('etc.oracleGeneral.bin')];
    for (const out of [csv, binary]) await json('generate', ...workload, '--out', out);
    const rows = async (...input) => (await json('simulate', ...input, '--capacity', '20')).rows;
    expect(await rows(csv)).toEqual(await rows(...workload));
    expect(await rows(save('pool: etc\nrequests: 5000\nseed: 3\n', 'etc.yaml'))).toEqual(await rows(csv));
    expect(await rows(binary, '--format', 'oracleGeneral')).toEqual(await rows(csv, '--ignore-ops'));
  });

  it.each([
    [['simulate'], 'found no input'],
    [['simulate', TRACE, '--seed', '2'], 'only for a generated workload'],
    [['simulate', '--pool', 'etc', '--format', 'csv'], 'only with a trace'],
    [['simulate', TRACE, '--capacity', '1.5'], 'Expected bytes with a unit'],
    [['simulate', TRACE, '--ignore-ops', '--no-fill'], 'cannot be used with'],
    [['simulate', '--json', TRACE], 'the name of a trace'],
    [['analyze', TRACE, '--html', TRACE], 'the name of a trace'],
    [['replay', TRACE], "required option '--server"],
  ])('refuse what cannot apply (%#)', async (args, message) => {
    await expect(kv(...args)).rejects.toThrow(message);
  });
});
