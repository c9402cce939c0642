import { existsSync, readFileSync } from 'node:fs';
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

  it('take a range of capacities', async () => {
    const { rows } = await json('simulate', TRACE, '--capacity', '512..2KiB,1..2', '--capacity', '7');
    expect(rows.map(({ capacity, unit }) => `${capacity} ${unit}`).join()).toBe(
      '512 bytes,1024 bytes,2048 bytes,1 objects,2 objects,7 objects',
    );
  });

  it('measure --limit after the prefill and the warm-up', async () => {
    const workload = ['--keys', '300', '--prefill', '--capacity', '100', '--warmup', '50'];
    const result = await json('simulate', ...workload, '--limit', '200');
    const { gets, writes, deletes } = result.operations;
    expect([result.prefill, result.warmup, gets + writes + deletes]).toEqual([300, 50, 200]);
    expect(result).toEqual(await json('simulate', ...workload, '--requests', '250'));
    expect(formatKvResult(result)).toMatch(/^After a prefill of 300 keys and a warm-up of 50 requests: /);
    expect((await json('analyze', '--keys', '300', '--prefill', '--limit', '200')).requests).toBe(500);
  });

  it('do not call a cache roomy that evicted before the counting', async () => {
    const { rows, warnings } = await json('simulate', save('1\n2\n2\n'), '--capacity', '1', '--warmup', '2');
    expect([rows[0].evictions, warnings]).toEqual([0, []]);
  });

  it('have default capacities that the default workload tells apart', async () => {
    const { rows } = await json('simulate', '--requests', '300k', '--no-causes');
    expect(new Set(rows.map(({ misses }) => misses)).size).toBe(3);
  });

  it('name the input, its operations and its time alike', async () => {
    const out = freshPath('etc.dat');
    const { requests, microseconds, operations } = await json('generate', '--requests', '900', '--out', out);
    expect(await json('analyse', out)).toMatchObject({ input: out, requests, microseconds, operations });
    expect(await json('simulate', out)).toMatchObject({ input: out, operations });
    await json('generate', '--requests', '10', '--out', out, '--out-format', 'oracle-general');
    expect(readFileSync(out).length).toBe(10 * 24);
  });

  it.each(['x.swt', 'x.trace.gz', 'x.champsim', 'x.din'])('write no requests to %s', async (name) => {
    const out = freshPath(name);
    await expect(kv('generate', '--out', out)).rejects.toThrow('the name of a memory trace');
    expect(existsSync(out)).toBe(false);
  });

  it.each([
    ['5', 5],
    ['5s', 5],
    ['500ms', 0.5],
    ['2min', 120],
  ])('read --timeout %s', (text, seconds) => {
    const program = new Command();
    addKvCommands(program);
    const replay = program.commands[0].commands.find((command) => command.name() === 'replay');
    replay.parseOptions(['--timeout', text]);
    expect(replay.opts().timeout).toBe(seconds);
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
    [['simulate', 'etc', '--requests', '10'], '--pool etc generates'],
    [['generate', 'USR', '--out', '-'], '--pool usr generates'],
    [['simulate', '--prefill', '--requests', '5', '--warmup', '5'], 'found 5 requests, expected more'],
    [['replay', TRACE, '--timeout', '5k'], 'Expected a time'],
    [['replay', TRACE], "required option '--server"],
  ])('refuse what cannot apply (%#)', async (args, message) => {
    await expect(kv(...args)).rejects.toThrow(message);
  });
});
