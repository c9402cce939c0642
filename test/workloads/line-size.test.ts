import { expect, test } from 'vitest';
import { withSource } from '../../src/run/input.js';

function addressesOf(input, line) {
  return withSource(input, { line }, async (source) => {
    const stream = source.inOrder();
    const addresses = [];
    for (let batch = await stream.next(); batch; batch = await stream.next())
      addresses.push(...batch.low.subarray(0, batch.length));
    return addresses;
  });
}

test.each([
  'stream:accesses=50,threads=2',
  'stride:accesses=51,stride=8,threads=2',
  'loop:accesses=50,size=192,threads=2',
  'uniform:accesses=50',
  'zipf:accesses=50',
  'pointer-chase:accesses=50',
  'producer-consumer:rounds=1,size=192,producers=2',
  'migratory:rounds=1,size=192',
  'read-mostly:accesses=50',
  'false-sharing:updates=5',
  'lock:kind=mcs,acquisitions=3,lines=2',
  'barrier:kind=tree,rounds=2',
  'cas-counter:increments=3',
  'scan:elements=100',
  'permute:elements=100',
  'merge-sort:elements=500,memory=2KiB',
  'search:kind=b-tree,searches=10',
])('%s has the same addresses whatever the line', async (input) => {
  const usual = await addressesOf(input, 64);
  expect(usual.length).toBeGreaterThan(10);
  expect(await addressesOf(input, 32)).toEqual(usual);
  expect(await addressesOf(input, 256)).toEqual(usual);
});

test.each([
  ['lock:acquisitions=3', 'spacing'],
  ['barrier:rounds=2', 'spacing'],
  ['merge-sort:elements=500,memory=2KiB', 'block'],
  ['search:kind=b-tree,searches=10', 'block'],
])('%s is laid out by its %s', async (input, key) => {
  expect(await addressesOf(`${input},${key}=128`, 64)).not.toEqual(await addressesOf(input, 64));
});
