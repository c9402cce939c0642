import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Hint } from '../../../src/trace/batch.js';
import { directoryWith } from '../../experiment/helpers.js';
import { range } from '../../support.js';
import { servedBy } from './support.js';

/** Serves rows of `OP KEY [VALUE_SIZE] [SECOND] [TTL]`, whose keys have 10 bytes. */
function serve(rows, keys = {}) {
  const line = (row) => {
    const [op, key, size = 100, second = 0, ttl = 0] = row.split(' ');
    return `${second},${key},10,${size},0,${op},${ttl}\n`;
  };
  const trace = join(directoryWith({ 'rows.csv': rows.map(line).join('') }), 'rows.csv');
  return servedBy({ trace, format: 'twitter', fill: false, threads: 2, ...keys });
}

const operationsOf = async (rows, keys) =>
  (await serve(rows, keys)).map(({ operation }) => operation).join(' ');
const at = ({ accesses }, ...sites) => accesses.filter(({ site }) => sites.includes(site));
const bytesOf = (accesses) =>
  accesses.flatMap(({ address, size }) => range(size).map((byte) => address + byte));
const valueBytes = (request) => bytesOf(at(request, 'values', 'largeValues'));
/** The header is the first thing that a set writes. */
const itemOf = (set) => at(set, 'headers').find(({ size }) => size === 56).address;

test('a get locks its key, follows the bucket to the item, and reads the bytes that the set wrote', async () => {
  const [set, get] = await serve(['set a', 'get a']);
  expect([set.thread, get.thread]).toEqual([0, 1]);
  const shared = get.accesses.filter(({ site }) => site !== 'buffers' && site !== 'connections');
  expect(shared.map(({ kind, site }) => `${kind} ${site}`)).toEqual([
    ...['atomic itemLocks', 'load hashTable', 'load chains', 'load keys', 'store headers', 'load headers'],
    ...['atomic itemLocks', 'load values', 'load values'],
    ...['atomic itemLocks', 'store headers', 'atomic itemLocks'],
  ]);
  const [, bucket, header, key] = shared;
  expect(header.after).toBe(bucket);
  expect(key).toMatchObject({ address: itemOf(set) + 56, size: 10, after: bucket });
  // After 48 bytes of header, 8 of CAS, the key and its zero come the value and its line end.
  expect(valueBytes(get)).toEqual(range(102).map((byte) => itemOf(set) + 67 + byte));
  expect(valueBytes(set)).toEqual(valueBytes(get));
  expect(
    new Set([set, get].flatMap((each) => at(each, 'itemLocks')).map(({ address }) => address)).size,
  ).toBe(1);
});

test('each step along a chain waits for the one before', async () => {
  const gets = await servedBy({ keys: 90_000, requests: 400 });
  const long = gets.filter((get) => get.operation.startsWith('get') && at(get, 'chains').length >= 3);
  expect(long.length).toBeGreaterThan(10);
  for (const get of long) {
    const steps = at(get, 'hashTable', 'chains');
    for (let step = 1; step < steps.length; step++) expect(steps[step].after).toBe(steps[step - 1]);
  }
});

test('items of a class lie a chunk apart, and a freed chunk is used next', async () => {
  // 10 + 100 + 59 bytes take a chunk of 192.
  const [a, b, , c, other] = await serve(['set a', 'set b', 'delete a', 'set c', 'set d 200']);
  expect(itemOf(b) - itemOf(a)).toBe(192);
  expect(itemOf(c)).toBe(itemOf(a));
  expect(itemOf(other) - itemOf(a)).toBe(2 ** 20);
});

test("a set locks the oldest item of its class to see whether it has expired, as memcached's does", async () => {
  const [a, b] = await serve(['set a', 'set b']);
  expect(at(b, 'itemLocks')[0].address).toBe(at(a, 'itemLocks')[0].address);
  expect(at(b, 'keys')[0]).toMatchObject({ kind: 'load', address: itemOf(a) + 56 });
});

// One page holds three of these.
const FULL = ['set a 300000', 'set b 300000', 'set c 300000'];

test.each([
  ['at every hit', 0, 0, 'getHit getMiss'],
  ['not within the interval', 60, 60, 'getMiss getHit'],
  ['after the interval', 60, 61, 'getHit getMiss'],
])('a hit saves an item from eviction %s', async (_, bumpInterval, second, expected) => {
  const rows = [
    ...FULL,
    `get a 0 ${second}`,
    `set d 300000 ${second}`,
    `get a 0 ${second}`,
    `get b 0 ${second}`,
  ];
  const served = await serve(rows, { memory: '1MiB', bumpInterval });
  expect(`${served[5].operation} ${served[6].operation}`).toBe(expected);
  expect(at(served[3], 'lruLocks').length).toBe(expected.startsWith('getHit') ? 2 : 0);
  expect(itemOf(served[4])).toBe(itemOf(served[expected.startsWith('getHit') ? 1 : 0]));
});

test.each([
  [['set a', 'delete a', 'get a'], 'set delete getMiss'],
  [['set a 1 0 5', 'get a 1 4', 'get a 1 5'], 'set getHit getMiss'],
  [['set a', 'set a 2000000', 'get a'], 'set set getMiss'],
  [['replace a', 'append a', 'incr a', 'get a', 'add a', 'get a'], 'set set set getMiss set getHit'],
])('%j', async (rows, expected) => {
  expect(await operationsOf(rows)).toBe(expected);
});

test.each([
  ['add a 7', 100],
  ['replace a 7', 7],
  ['append a 7', 107],
  ['incr a 7', 100],
  ['set a 1000000', 1_000_000],
])('after %s a value of 100 bytes has %i', async (row, size) => {
  const get = (await serve(['set a', row, 'get a'])).at(-1);
  expect(at(get, 'values', 'largeValues').reduce((sum, access) => sum + access.size, 0)).toBe(size + 2);
});

test('fill follows a miss with a set, and prefill serves the trace once beforehand', async () => {
  expect(await operationsOf(['get a', 'get a'], { fill: undefined })).toBe('getMiss set getHit');
  expect(await operationsOf(['get a', 'get b', 'set a'], { prefill: true })).toBe('getHit getMiss set');
  expect(await operationsOf(['get a', 'get b', 'set a'], { requests: 2 })).toBe('getMiss getMiss');
});

test('the hint goes on the whole lines of values above the size, at the documented PCs', async () => {
  const rows = ['set a 256', 'get a', 'set b 257', 'get b'];
  const served = await serve(rows, { largeValues: { above: 256, hint: 'bypass' } });
  const hinted = served.map(({ accesses }) => accesses.filter(({ hint }) => hint !== Hint.None));
  // The value of b runs from byte 384 + 67 to 384 + 326 of its page: lines 8, 9 and 10 are wholly its own.
  expect(hinted.map(({ length }) => length)).toEqual([0, 0, 3, 3]);
  for (const access of hinted[2]) expect(access).toMatchObject({ hint: Hint.Bypass, pc: 0x401190, size: 64 });
  for (const access of hinted[3]) expect(access).toMatchObject({ hint: Hint.Bypass, pc: 0x401180, size: 64 });
});

test('data structures do not overlap, connections are private, and every lock is released', async () => {
  const served = await servedBy({ memory: '1MiB', keys: 30_000, requests: 600, mix: { get: 2 }, threads: 3 });
  const inItems = (address) => address >= 2 ** 32;
  const owners = new Map();
  const clashes = [];
  for (const { accesses, thread } of served) {
    const held = new Set();
    for (const { site, address, kind } of accesses) {
      const isPrivate = site === 'connections' || site === 'buffers';
      const owner = inItems(address) ? 'items' : isPrivate ? `${site} ${thread}` : site;
      const line = Math.floor(address / 64);
      if ((owners.get(line) ?? owner) !== owner) clashes.push([owner, owners.get(line)]);
      owners.set(line, owner);
      if (kind === 'atomic' && !held.delete(address)) held.add(address);
    }
    expect(held.size).toBe(0);
  }
  expect(clashes).toEqual([]);
  expect(new Set(served.flatMap(({ accesses }) => accesses.map(({ site }) => site))).size).toBe(13);
});
