import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { identifyKey } from '../../src/kv/formats/key-identity.js';
import { OP_NAMES, RequestBatch } from '../../src/kv/requests.js';
import { writeRequests } from '../../src/kv/write.js';
import { InputError } from '../../src/support/errors.js';
import { range } from '../support.js';
import { freshPath, refusalOf, save } from '../trace/support.js';
import { randomBelow, readFile, request, sourceOf } from './support.js';

const HEADER = 'time_us,op,key,key_size,value_size,ttl,client\n';
const CSV = `${HEADER}5,set,7,20,100,60,1\n6,get,user:1,6,0,0,2\n7,delete,18446744073709551615,20,0,0,0\n`;
const TWITTER = '3,a:b,17,249,1,gets,0\n4,a:b,17,5,2,prepend,0\n4,12,2,9,3,cas,30\n';
const META =
  'op_time,key,key_size,op,op_count,size,cache_hits,usecase,ttl\n9,12,48,GET_LEASE,2,87,1,5,0\n9,ab,24,SET,1,3,0,5,60\n';
const KEYS = '0\n12\n*\nuser:1\n';

const read = (content, options) => readFile(save(content), options);
const refusal = (content, options) => refusalOf(read(content, options));

function oracle(...records) {
  const bytes = Buffer.alloc(24 * records.length);
  for (const [index, [seconds, key, size, next]] of records.entries()) {
    bytes.writeUInt32LE(seconds, 24 * index);
    bytes.writeBigUInt64LE(BigInt(key), 24 * index + 4);
    bytes.writeUInt32LE(size, 24 * index + 12);
    bytes.writeBigInt64LE(BigInt(next), 24 * index + 16);
  }
  return bytes;
}
const ORACLE = oracle(
  [1, 2n ** 64n - 1n, 512, 3],
  [1, 4, 0, -1],
  [2 ** 32 - 1, 2n ** 64n - 1n, 7, 2n ** 63n - 1n],
);

describe('reading', () => {
  it('takes our CSV', async () => {
    expect(await read(CSV)).toEqual({
      format: 'csv',
      warnings: [],
      requests: [
        request('set', 7, { time: 5, keySize: 20, size: 100, ttl: 60, client: 1 }),
        { ...request('get', 0, { time: 6, keySize: 6, client: 2 }), key: (await read(KEYS)).requests[2].key },
        request('delete', 2n ** 64n - 1n, { time: 7, keySize: 20 }),
      ],
    });
  });

  it('takes columns in any order, and says which it does not read', async () => {
    const { requests, warnings } = await read('Value Size,note,Key,time_s\n10,x,3,1.5\n');
    expect(requests).toEqual([request('get', 3, { size: 10, time: 1_500_000 })]);
    expect(warnings).toEqual([expect.stringContaining('not read: "note"')]);
  });

  it("takes Twitter's CSV, also with commas in a key", async () => {
    const { format, requests } = await read(`${TWITTER}5,a,b,3,1,1,decr,0\n5,"a,b",3,1,1,add,0`);
    expect(format).toBe('twitter');
    expect(requests.map(({ op }) => op)).toEqual(['get', 'append', 'replace', 'incr', 'add']);
    expect(requests[2]).toEqual(
      request('replace', 12, { time: 4e6, keySize: 2, size: 9, client: 3, ttl: 30 }),
    );
    expect(requests[3].key).toBe(requests[4].key);
  });

  it("repeats the rows of Meta's CSV, also across batches", async () => {
    const get = request('get', 12, { time: 9e6, keySize: 48, size: 87 });
    expect(await read(META)).toMatchObject({ format: 'meta', requests: [get, get, { op: 'set', ttl: 60 }] });
    const { requests } = await read(META.replace('E,2,', 'E,9000,'), { timeUnit: 'ms' });
    expect([requests.length, requests[8999]]).toEqual([9001, { ...get, time: 9000 }]);
    expect((await read('key,op,size,op_count\nabc,GET,1,1\n')).requests[0].keySize).toBe(3);
  });

  it('takes one key a line, without checkpoints', async () => {
    expect(await read(KEYS)).toMatchObject({ format: 'keys', requests: [{ key: 0n }, { key: 12n }, {}] });
    expect((await read('a b\nc, d\n', { format: 'keys' })).requests).toHaveLength(2);
  });

  it('takes oracleGeneral, and says what it leaves out', async () => {
    expect(await read(gzipSync(ORACLE))).toEqual({
      format: 'oracle-general',
      requests: [
        request('get', 2n ** 64n - 1n, { time: 1e6, size: 512 }),
        request('get', 2n ** 64n - 1n, { time: (2 ** 32 - 1) * 1e6, size: 7 }),
      ],
      warnings: [expect.stringContaining('size 0 were left out: 1')],
    });
  });

  it('keeps keys apart that differ at all', async () => {
    const keys = [
      '7',
      '07',
      '7.0',
      'a',
      'A',
      'à',
      'á',
      `${2n ** 64n}`,
      '0',
      `${2n ** 53n}`,
      `${2n ** 53n + 1n}`,
    ];
    expect(new Set((await read(keys.join('\n'))).requests.map(({ key }) => key)).size).toBe(keys.length);
    const batch = new RequestBatch(1);
    const identities = range(100_000).map((number) => {
      const text = Buffer.from(`user:${number}:profile`);
      identifyKey(text, 0, text.length, batch, 0);
      return batch.keyLow[0] * 2 ** 20 + (batch.keyHigh[0] & 0xfffff);
    });
    expect(new Set(identities).size).toBe(100_000);
  });
});

describe('files as people save them', () => {
  const lines = (text, change) => text.replace(/.+/g, change);
  const any = {
    'a byte-order mark': (text) => `\ufeff${text}`,
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'big-endian UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
    'blank lines': (text) => `\n${text.replaceAll('\n', '\n \n\n')}`,
    'no final newline': (text) => text.trimEnd(),
    'blanks around fields': (text) => lines(text, ' $&\t').replaceAll(',', ' , '),
    comments: (text) => `# made, by hand\n${text}# the end\n`,
    gzip: (text) => gzipSync(text),
  };
  const tables = {
    semicolons: (text) => text.replaceAll(',', ';'),
    tabs: (text) => text.replaceAll(',', '\t'),
    quotes: (text) => text.replace(/[^,\n]+/g, '"$&"'),
    'a title': (text) => `Requests by key, 3 May\n,,,\n${text}`,
    'empty rows and columns': (text) => `${lines(text, '$&,,')},,,,\n`,
    'other letter case': (text) => text.replace(/^time.*|set|gets?|delete/g, (word) => word.toUpperCase()),
  };
  const cases = (variants, texts) => Object.entries(variants).map(([name, change]) => [name, change, texts]);

  it.each([...cases(any, [CSV, TWITTER, META, KEYS]), ...cases(tables, [CSV, TWITTER, META])])(
    'gives the same with %s',
    async (_, change, texts) => {
      for (const text of texts) expect(await read(change(text))).toEqual(await read(text));
    },
  );

  it('reads two files that were joined', async () => {
    const { requests } = await read(CSV);
    expect((await read(`${CSV}\ufeff${CSV}`)).requests).toEqual([...requests, ...requests]);
  });

  it('counts lines rightly where a CRLF straddles two reads', async () => {
    const text = `${'1234\r\n'.repeat(43_690)}123\r\n\x01`;
    expect(text[2 ** 18 - 1]).toBe('\r');
    expect(await refusal(text)).toContain('line 43692: ');
  });

  it.each([
    ['', {}, 'byte 0: found an empty file'],
    [HEADER, {}, 'found no requests'],
    [`${HEADER}1,get,5,1`, {}, 'line 2: found 4 fields'],
    [`${HEADER}\n1,fetch,5,1,1,0,0`, {}, 'line 3: found the operation "fetch", expected get, set'],
    [`${HEADER}1,set,5,1,-1,0,0`, {}, 'found "-1" for value_size'],
    [`${HEADER}1,set,5,1,,0,0`, {}, 'found "" for value_size'],
    [`${HEADER}1,set,5,1,2147483648,0,0`, {}, 'from 0 to 2147483647'],
    [`${HEADER}9007199254740993,set,5,1,1,0,0`, {}, 'expected a time'],
    [`${HEADER}1,set,,1,1,0,0`, {}, 'expected a key'],
    [`${HEADER}1,set,"5,1,1,0,0`, {}, 'end with a quote'],
    [`${HEADER}1,set,1.84467E+19,1,1,0,0`, {}, 'a spreadsheet has rounded'],
    ['key;size\na;1.000', {}, 'could be thousands or a fraction'],
    ['time,key\n1,a', {}, 'does not say its unit'],
    ['key,size,value_size\na,1,1', {}, 'which mean the same'],
    [CSV, { timeUnit: 's' }, 'the column is called time_us'],
    [CSV, { format: 'twitter' }, 'line 1: found the operation "ttl"'],
    [CSV, { format: 'oracle-general' }, 'found text'],
    [CSV.replace(HEADER, ''), {}, 'expected a header'],
    [TWITTER, { format: 'meta' }, 'expected a header'],
    [TWITTER.replace('gets', 'gots'), {}, 'line 1: found the operation "gots"'],
    [META.replace('E,2,', 'E,0,'), {}, 'found "0" for op_count'],
    ['0 R 0x1000 8\n', {}, 'say --format keys'],
    [ORACLE.subarray(0, 60), {}, 'byte 48: found 12 bytes and then the end'],
    [oracle([0, 1, 2 ** 31, -1]), {}, 'byte 12: found a size of 2147483648'],
    [Buffer.alloc(48), {}, 'found binary data'],
    [gzipSync(CSV).subarray(0, 60), {}, 'cut short'],
    ['time_us,key\n#VALUE!,a\n1,b\n', {}, 'line 2: found "#VALUE!" for time_us'],
    ['n/a,a,1,1,1,get,0\n1,b,1,1,1,get,0\n', {}, 'line 1: found "n/a" for time'],
    ['#N/A,a,1,1,1,get,0\n1,b,1,1,1,get,0\n', {}, 'line 1: found "#N/A" for time'],
    ['time_us,key\n1.23457E+11,a\n', {}, 'line 2: found "1.23457E+11" for time_us'],
    ['key,size\na,1.25e+01\n', {}, 'line 2: found "1.25e+01" for size, expected a whole number'],
    ['k'.repeat(70_000), {}, 'line 1: found a longer line'],
    [`${'1\n'.repeat(70_000)}${'k'.repeat(70_000)}\n`, {}, 'line 70001: found a longer line'],
    [`${'1\n'.repeat(70_000)}${'k'.repeat(700_000)}`, {}, 'line 70001: found a longer line'],
  ])('says why it refuses a file (%#)', async (content, options, message) => {
    expect(await refusal(content, options)).toContain(message);
  });

  it('takes the exponents that R writes', async () => {
    const { requests } = await read('time_us,key,size\n2e+06,a,1e+05\n');
    expect(requests).toMatchObject([{ time: 2_000_000, size: 100_000 }]);
  });

  it('ends every mutated or cut file in a result or a refusal', async () => {
    const below = randomBelow(1);
    const odd = Buffer.from('\0\r\n\t ",;#*.-9e\xff\xfe', 'latin1');
    const outcomes = { read: 0, refused: 0 };
    for (const sample of [CSV, TWITTER, META, KEYS, ORACLE, Buffer.from(CSV, 'utf16le')]) {
      for (let round = 0; round < 100; round++) {
        const bytes = [...Buffer.from(sample)];
        for (let edit = below(3); edit >= 0; edit--) {
          const inserted = [[], [below(256)], [odd[below(odd.length)]]][below(3)];
          bytes.splice(below(bytes.length), below(10) === 0 ? bytes.length : below(2), ...inserted);
        }
        const error = await read(Buffer.from(bytes)).then(
          () => undefined,
          (reason) => reason,
        );
        if (error && !(error instanceof InputError)) throw error;
        outcomes[error ? 'refused' : 'read']++;
      }
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(100);
  });
});

describe('writing', () => {
  const field = fc.oneof(
    fc.nat(),
    fc.nat(1000),
    fc.integer({ min: 0, max: 9 }).map((digits) => 10 ** digits),
  );
  const near = (power) => fc.bigInt(power - 2n, power + 2n);
  const anyRequest = fc.record({
    time: fc.oneof(fc.maxSafeNat(), field),
    op: fc.constantFrom(...OP_NAMES),
    key: fc.oneof(
      fc.bigInt(0n, 2n ** 64n - 1n),
      ...[2n, 10n ** 9n, 10n ** 15n, 2n ** 52n, 10n ** 19n].map(near),
    ),
    keySize: field,
    size: field,
    ttl: field,
    client: field,
  });
  const requests = fc.sample(anyRequest, { numRuns: 2000, seed: 1 }).map((each) => ({ ...each }));

  async function written(name, source) {
    const path = freshPath(name);
    await writeRequests(path, source);
    return path;
  }

  it('keeps every field in our CSV', async () => {
    const path = await written('all.csv.gz', sourceOf(requests, { batchSize: 300 }));
    expect((await readFile(path)).requests).toEqual(requests);
  });

  it("keeps all but fractions of seconds in Twitter's", async () => {
    expect(await readFile(await written('all.twitter.csv', sourceOf(requests)))).toMatchObject({
      format: 'twitter',
      requests: requests.map((each) => ({ ...each, time: each.time - (each.time % 1e6) })),
    });
  });

  it.each([true, false])("gives oracleGeneral each key's next place (repeatable: %s)", async (repeatable) => {
    const below = randomBelow(2);
    const keys = range(3000).map(() => BigInt(below(2)) * 2n ** 63n + BigInt(below(1 + below(400))));
    const all = keys.map((key, index) =>
      request(OP_NAMES[index % 3], key, { time: 7e5 * index, keySize: 2, size: index }),
    );
    const next = (key, index) => keys.indexOf(key, index + 1) + 1 || -1;
    const expected = oracle(
      ...keys.map((key, index) => [Math.floor((7 * index) / 10), key, 2 + index, next(key, index)]),
    );
    const path = await written('all.oracleGeneral.bin', sourceOf(all, { repeatable, batchSize: 700 }));
    expect(readFileSync(path).equals(expected)).toBe(true);
  });
});
