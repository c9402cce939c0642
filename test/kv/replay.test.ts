import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseAddress } from '../../src/kv/replay/address.js';
import { commandOf, textOf } from '../../src/kv/replay/commands.js';
import { replayKv } from '../../src/kv/replay/replay.js';
import { formatKvReplay } from '../../src/report/kv-replay.js';
import { range } from '../support.js';
import { gets, randomBelow, request, script, sourceOf } from './support.js';

/** A store without a limit on a free loopback port. `tamper` may change a reply, which leaves in small pieces. */
async function mockServer(tamper = (reply) => reply) {
  const [items, heard] = [new Map(), []];
  const answer = ([word, key, , , size]) => {
    if (word === 'stats') return 'STAT evictions 3\r\nSTAT item_size_max 1000\r\nEND\r\n';
    if (word === 'delete') return items.delete(key) ? 'DELETED\r\n' : 'NOT_FOUND\r\n';
    if (word === 'set') return items.set(key, 'END\r\n'.repeat(200).slice(0, size)) && 'STORED\r\n';
    return `${items.has(key) ? `VALUE ${key} 0 ${items.get(key).length}\r\n${items.get(key)}\r\n` : ''}END\r\n`;
  };
  const server = createServer({ noDelay: true }, async (socket) => {
    let rest = '';
    try {
      for await (const chunk of socket) {
        const lines = (rest + chunk).split('\r\n');
        rest = lines.pop();
        for (const line of lines.filter((each) => /^[a-z]/.test(each))) {
          heard.push(line);
          const reply = tamper(answer(line.split(' ')), line, socket);
          for (const piece of reply.match(/.{1,7}/gs) ?? []) await setImmediate(socket.write(piece));
        }
      }
    } catch {
      // The client hangs up on a bad reply.
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const address = { host: '127.0.0.1', port: server.address().port };
  const replay = (requests, options) =>
    replayKv(sourceOf(requests), { server: address, pipeline: 8, timeout: 30, ...options });
  return { server, heard, replay };
}

describe('kv replay', () => {
  it('fills before it sends the same key again, and gives every field of version 1', async () => {
    const stored = JSON.parse(readFileSync(new URL('../fixtures/kv/replay-1.json', import.meta.url), 'utf8'));
    const { replay } = await mockServer();
    const result = await replay(script('get A 40', 'get A 40', 'delete A', 'get A 40', 'get A 40'));
    expect(result).toMatchObject(stored);
    expect(formatKvReplay(result)).toMatch(/hit ratio +50\.00%/);
  });

  it('counts from the end of a warm-up, and refuses one that takes every request', async () => {
    let evictions = 0;
    const { replay } = await mockServer((reply, line) => {
      if (line.startsWith('set')) evictions++;
      return reply.replace('evictions 3', `evictions ${evictions}`);
    });
    expect(await replay(script(gets('ABC ABD')), { warmup: 3 })).toMatchObject({
      operations: { gets: 3 },
      misses: 1,
      fills: 1,
      evictions: 1,
      host: { latency: { get: { count: 3 }, write: { count: 1 } } },
    });
    await expect(replay(script(gets('AB')), { warmup: 2 })).rejects.toThrow('more than the warm-up of 2');
  });

  it('deletes the old value in place of sending one that is too large', async () => {
    const { replay, heard } = await mockServer();
    expect(await replay(script('set A 5', 'set A 2000000000', 'get A'))).toMatchObject({
      misses: 1,
      refused: 1,
    });
    expect(heard.slice(2, -1)).toEqual(['set a 0 0 4', 'delete a', 'get a']);
  });

  it('counts a write that the server refuses, and goes on', async () => {
    const { replay } = await mockServer((reply) => reply.replace('STORED', 'SERVER_ERROR out of memory'));
    expect((await replay(script('set A', 'get B'))).warnings).toEqual([
      expect.stringContaining('"out of memory"'),
    ]);
  });

  it('sends nothing before it is due', async () => {
    const { replay } = await mockServer();
    expect((await replay(script(gets('ABCDE')), { rate: 100 })).host.seconds).toBeGreaterThanOrEqual(0.04);
    const timed = script('get A 1 at=1000', 'get B 1 at=1005');
    expect((await replay(timed, { speed: 100 })).host.seconds).toBeGreaterThanOrEqual(0.05);
  });

  it('says that a connection was refused', async () => {
    const { server, replay } = await mockServer();
    await once(server.close(), 'close');
    await expect(replay(script(gets('A')))).rejects.toThrow(
      /^127.0.0.1:\d+: cannot connect: connection refused$/,
    );
  });

  it.each([
    [
      'hangs up',
      (socket) => socket.destroy() && '',
      /(closed the connection|was lost.*) \(replies so far: 1\)/,
    ],
    ['falls silent', () => '', /has not answered for 1 s \(replies so far: 1\)/],
    ['speaks another protocol', () => 'HTTP/1.1 400\r\n', /found the reply "HTTP\/1.1 400", expected/],
    ['never ends a line', () => 'x'.repeat(5000), /found the reply "xxx/],
  ])('says that the server %s', async (_, misbehave, message) => {
    const { replay } = await mockServer((reply, line, socket) =>
      line === 'get b' ? misbehave(socket) : reply,
    );
    await expect(replay(script(gets('AB')), { fill: false, pipeline: 1, timeout: 1 })).rejects.toThrow(
      message,
    );
  });

  it('ends with a result or a message that names the server, whatever the replies', async () => {
    const below = randomBelow(3);
    const { replay } = await mockServer((reply, _, socket) => {
      if (below(6) > 0) return reply;
      const at = below(reply.length);
      socket.end(reply.slice(0, at) + ['', '9', '\n', '\0'][below(4)] + reply.slice(at + below(2)));
      return '';
    });
    for (const _ of range(30)) {
      const outcome = await replay(script('set A 9', 'get A', 'delete A')).then(
        ({ server }) => server,
        ({ message }) => message,
      );
      expect(outcome).toMatch(/^127\.0\.0\.1:\d+/);
    }
  });

  it('gives every key its own text, and every item its size', () => {
    const requests = [
      request('set', 1, { keySize: 4, size: 3 }),
      request('set', 64, { keySize: 4, size: 3, ttl: 9 }),
      request('add', 2n ** 64n - 1n, { keySize: 9, size: 3 }),
      request('set', 1, { keySize: 252, ttl: 31 * 86_400 }),
    ];
    const [batch] = sourceOf(requests).batches();
    const texts = range(4).map((index) => textOf(commandOf(batch, index)));
    expect(texts.slice(0, 3)).toEqual([
      'set 1... 0 0 3\r\n000\r\n',
      'set 01.. 0 9 3\r\n000\r\n',
      'add __________f 0 0 1\r\n0\r\n',
    ]);
    const [, key, , expiry, size] = texts[3].split(/\s/);
    expect([key.length, size]).toEqual([250, '2']);
    expect(expiry - Date.now() / 1000).toBeCloseTo(31 * 86_400, -2);
  });

  it('takes only a whole address', () => {
    expect(parseAddress('[::1]:11211')).toEqual({ host: '::1', port: 11_211 });
    for (const text of ['localhost', ':11211', 'a:0', 'a:65536', '::1:5'])
      expect(parseAddress(text)).toBeUndefined();
  });
});
