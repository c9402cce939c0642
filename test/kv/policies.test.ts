import { describe, expect, it } from 'vitest';
import { KeyTable, NONE } from '../../src/kv/keys/key-table.js';
import { simulateKv } from '../../src/kv/simulate.js';
import { range, repeat } from '../support.js';
import { fewestMisses, MODELS, modelMisses, unlimitedCauses } from './models.js';
import { bytes, gets, objects, randomBelow, request, rowOf, script, sourceOf } from './support.js';

const OPS = [...repeat(10, ['get']), 'set', 'set', 'set', 'delete', 'add', 'replace', 'append', 'incr'];

/** Skewed keys that differ in either half, with TTLs only from `firstTtl` on. */
function randomRequests(seed, length, { ops = OPS, keys = 60, firstTtl = length } = {}) {
  const below = randomBelow(seed);
  return range(length).map((index) => {
    const key = BigInt(below(1 + below(keys)));
    const ttl = index >= firstTtl && below(3) === 0 ? 1 + below(8) : 0;
    const sizes = { keySize: below(3), size: below(25) === 0 ? below(300) : below(20) };
    return request(ops[below(ops.length)], ((key & 1n) << 63n) | (key >> 1n), {
      time: index * 1e5,
      ttl,
      ...sizes,
    });
  });
}

describe('against slow models', () => {
  const capacities = [...[1, 2, 3, 7, 20].map(objects), ...[15, 210].map(bytes)];

  it.each(range(8))(
    'gives the same misses and causes, on random requests of every kind (seed %i)',
    async (seed) => {
      const requests = randomRequests(seed + 1, 400, { firstTtl: 60 * seed });
      const [fill, warmup, lirsStack] = [seed % 2 === 0, 17 * seed, [2, undefined][(seed >> 1) % 2]];
      const options = { policies: Object.keys(MODELS), capacities, fill, warmup, lirsStack };
      const { rows } = await simulateKv(sourceOf(requests, { batchSize: 50 }), options);
      const causes = unlimitedCauses(requests, fill);
      for (const { policy, capacity, unit, misses, missBytes, missCauses } of rows) {
        const missed = modelMisses(requests, policy, { amount: capacity, unit }, fill, lirsStack);
        const places = range(requests.length).filter((place) => place >= warmup && missed[place]);
        const count = (cause) => places.filter((place) => causes[place] === cause).length;
        expect({ misses, missBytes, missCauses }, `${policy} at ${capacity} ${unit}`).toEqual({
          misses: places.length,
          missBytes: places.reduce((sum, place) => sum + requests[place].keySize + requests[place].size, 0),
          missCauses: {
            compulsory: count('compulsory'),
            invalidation: count('invalidation'),
            eviction: count(false),
          },
        });
      }
    },
  );

  it.each(['arc', '2q', 's3-fifo', 'lirs'])(
    'takes a miss and its set as one get that fills: %s',
    async (policy) => {
      const reads = randomRequests(4, 2000, { ops: ['get'] });
      for (const capacity of [objects(7), bytes(210)]) {
        const missed = modelMisses(reads, policy, capacity, true);
        const refilled = reads.flatMap((get, place) =>
          missed[place] ? [get, { ...get, op: 'set' }] : [get],
        );
        expect(await rowOf(refilled, policy, capacity, { fill: false })).toEqual(
          await rowOf(reads, policy, capacity),
        );
      }
    },
  );

  it('finds with opt the fewest misses that any victims give', async () => {
    for (const seed of range(25)) {
      const requests = randomRequests(seed, 15, { ops: [...repeat(5, ['get']), 'set', 'delete'], keys: 9 });
      const { misses } = await rowOf(requests, 'opt', objects(2), { fill: true, causes: false });
      expect(misses).toBe(fewestMisses(requests, 2));
    }
  });

  it('gives the same with the faster LRU for gets, through many sweeps and compactions', async () => {
    const requests = randomRequests(3, 60_000, { ops: ['get'], keys: 12_000 });
    const options = {
      capacities: [...[1, 50, 3000, 1e6].map(objects), ...[100, 40_000].map(bytes)],
      warmup: 999,
    };
    const general = await simulateKv(sourceOf(requests), options);
    expect((await simulateKv(sourceOf(requests, { onlyGets: true }), options)).rows).toEqual(general.rows);
    expect(general.rows[2].evictions).toBeGreaterThan(10_000);
  });

  it('keeps in the key table what a Map keeps', () => {
    const [table, map, below] = [new KeyTable(2), new Map(), randomBelow(5)];
    let wrong = 0;
    for (let step = 0; step < 50_000; step++) {
      const [low, high] = [below(40) - 20, below(40) - 20];
      const entry = table.find(low, high);
      if (entry !== (map.get(`${low} ${high}`) ?? NONE)) wrong++;
      if (entry === NONE) map.set(`${low} ${high}`, table.add(low, high));
      else if (map.delete(`${low} ${high}`)) table.remove(entry);
    }
    expect([wrong, table.size]).toEqual([0, map.size]);
  });
});

describe('known examples', () => {
  const missesOf = async (letters, policy, capacity) =>
    (await rowOf(script(gets(letters)), policy, objects(capacity))).misses;

  it("shows Belady's anomaly", async () => {
    const anomaly = '1234 125 12345';
    expect([await missesOf(anomaly, 'fifo', 3), await missesOf(anomaly, 'fifo', 4)]).toEqual([9, 10]);
    expect([await missesOf(anomaly, 'lru', 3), await missesOf(anomaly, 'opt', 3)]).toEqual([10, 7]);
  });

  it('keeps the LIR objects through a loop that LRU never hits', async () => {
    const loops = 'ABCDEFGHIJKL'.repeat(5);
    expect(await missesOf(loops, 'lru', 10)).toBe(60);
    // After the first round, the 4 objects beyond the 8 LIR ones share 2 places and always miss.
    expect(await missesOf(loops, 'lirs', 10)).toBe(12 + 4 * 4);
  });

  it('lets arc learn from gets that store nothing', async () => {
    // Four dead objects fill the frequent queue. Then each key is read after the next one's set, which needs
    // two places in the recent queue: the first miss wins them.
    const dead = [...'ABCD'].flatMap((key) => [`set ${key}`, `get ${key}`]);
    const later = [...'EFGHIJKL'];
    const stream = later.flatMap((key, place) => [
      `set ${key}`,
      ...(place > 0 ? [`get ${later[place - 1]}`] : []),
    ]);
    expect((await rowOf(script(dead, stream), 'arc', objects(4), { fill: false })).misses).toBe(1);
  });

  it('lets opt give up an object that will have expired by its next get', async () => {
    const requests = script('set A 1 ttl=5', 'set B', 'set C', 'get A 1 at=9', 'get B');
    expect((await rowOf(requests, 'opt', objects(2))).misses).toBe(1);
  });

  it('lets opt keep an object that is appended to before its next get', async () => {
    const requests = script('set A', 'set B', 'set C', 'append A', 'get A');
    expect((await rowOf(requests, 'opt', objects(2))).misses).toBe(0);
  });
});
