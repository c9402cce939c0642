import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeRequests } from '../../src/kv/write.js';
import { randomBelow, request, script, sourceOf } from '../kv/support.js';
import { range } from '../support.js';
import { REPOSITORY, run, scratchFolders } from './shell.js';

const LOOPBACK = '127.0.0.1';
const folder = scratchFolders()('memcached');

async function kv(...args: string[]) {
  return JSON.parse(
    await run(folder, process.execPath, join(REPOSITORY, 'dist/cli/main.js'), 'kv', ...args, '--json'),
  );
}

let servers = 0;

/** Starts a memcached, which is stopped after the test. It finds a free port itself, and writes it to a file. */
async function startMemcached(mebibytes: number, ...options: string[]) {
  const portFile = join(folder, `port-${servers++}`);
  const place = ['-l', LOOPBACK, '-p', '-1', '-U', '0', '-u', userInfo().username];
  const child = spawn('memcached', [...place, '-t', '1', '-m', `${mebibytes}`, ...options], {
    env: { ...process.env, MEMCACHED_PORT_FILENAME: portFile },
    stdio: 'ignore',
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child, 'spawn');
  const port = await vi.waitFor(() => /TCP INET: (\d+)/.exec(readFileSync(portFile, 'utf8'))[1], 20_000);
  return { child, address: `${LOOPBACK}:${port}` };
}

/** Requests for keys of falling popularity, each key with a size of its own. */
async function saveSkewed(name: string, length: number, keys: number, ops: string[], sizes: number[]) {
  const below = randomBelow(1);
  const requests = range(length).map(() => {
    const key = below(1 + below(1 + below(keys)));
    const op = ops[below(ops.length)];
    return request(op, key, { keySize: 20, size: op === 'append' ? 50 : sizes[key % sizes.length] });
  });
  await writeRequests(join(folder, name), sourceOf(requests));
  return name;
}

async function compare(workload: string[], mebibytes: number, order = 'segmented', ...options: string[]) {
  const { address } = await startMemcached(mebibytes, ...options);
  // At this pace the server's background thread keeps up, also on a fast host.
  const real = await kv('replay', ...workload, '--server', address, '--rate', '100k');
  const policy = ['--policy', 'memcached', '--memcached-lru', order, '--capacity', `${mebibytes}MiB`];
  const [model] = (await kv('simulate', ...workload, ...policy)).rows;
  console.log(`${workload.join(' ')}, ${order}: real ${real.hitRatio}, predicted ${model.hitRatio}`);
  return { real, model };
}

function expectPrediction({ real, model }) {
  // Evictions must cost several points, or any policy would pass.
  expect(model.missCauses.eviction / model.requests).toBeGreaterThan(0.03);
  expect(Math.abs(real.evictions / model.evictions - 1)).toBeLessThan(0.05);
  expect(real.operations.gets).toBe(model.requests);
  expect(Math.abs(real.hitRatio - model.hitRatio)).toBeLessThan(0.01);
}

test('the policy predicts the hit ratio of ETC within a point', async () => {
  expectPrediction(await compare(['--pool', 'etc', '--keys', '200k', '--prefill', '--requests', '400k'], 8));
});

test('it does so for gets that fill, under either order of the server', async () => {
  const trace = await saveSkewed('gets.csv', 150_000, 150_000, ['get'], [100, 300, 800, 2000]);
  expectPrediction(await compare([trace], 8));
  expectPrediction(await compare([trace], 8, 'single', '-o', 'no_lru_maintainer'));
});

test('every operation and size has the same effect in the server as in the model', async () => {
  const ops = ['get', 'get', 'get', 'set', 'delete', 'add', 'replace', 'append', 'incr'];
  const sizes = [...range(30).map((size) => size ** 2), 600_000, 1_100_000];
  const { real, model } = await compare([await saveSkewed('all.csv', 10_000, 200, ops, sizes)], 256);
  expect([real.misses, real.evictions]).toEqual([model.misses, 0]);
  expect(real.refused).toBeGreaterThan(0);
});

test('a replace or an append that is too large leaves the old value, and a set does not', async () => {
  // The replay sends an item of this size, so it is the server that refuses it.
  const size = 2 ** 20 - 10;
  const writes = ['replace', 'append', 'set'].flatMap((op) => [
    `set ${op} 5`,
    `${op} ${op} ${size}`,
    `get ${op}`,
  ]);
  await writeRequests(join(folder, 'large.csv'), sourceOf(script(writes)));
  const { real, model } = await compare(['large.csv'], 8);
  expect([real.misses, model.misses]).toEqual([1, 1]);
});

test('a server that stops ends the replay with one message', async () => {
  const { child, address } = await startMemcached(8);
  const failure = kv('replay', '--pool', 'etc', '--rate', '1000', '--server', address).catch(
    (error) => error,
  );
  setTimeout(() => child.kill('SIGKILL'), 1500);
  const { code, stdout, stderr } = await failure;
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^setway: 127\.0\.0\.1:\d+: [^\n]*connection[^\n]*\n$/);
});
