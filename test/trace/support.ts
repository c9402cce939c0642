import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../src/support/errors.js';
import { Batch, Head, Hint, Op } from '../../src/trace/batch.js';
import { sourceFromText } from '../../src/trace/memory-source.js';
import { openTrace } from '../../src/trace/open.js';
import { Content } from '../../src/trace/reading/content.js';
import { DecodingReader } from '../../src/trace/reading/decoding-reader.js';
import { chooseFormat } from '../../src/trace/reading/detect.js';
import { decodeInPlace } from '../../src/trace/reading/in-place.js';
import { MIN_BATCH_RECORDS } from '../../src/trace/reading/record-reader.js';
import { TraceFile } from '../../src/trace/reading/trace-file.js';
import { FileSource } from '../../src/trace/trace-source.js';
import { writeTrace } from '../../src/trace/write.js';

export const scratch = mkdtempSync(join(tmpdir(), 'setway-trace-'));

let files = 0;
export const freshPath = (name = 'input') => join(scratch, `${files++}-${name}`);

export function save(content, name = 'input') {
  const path = freshPath(name);
  writeFileSync(path, content);
  return path;
}

export async function saveNative(text) {
  const path = freshPath('trace.swt');
  await writeTrace(path, sourceFromText(text).inOrder());
  return path;
}

/** A record in the form that tests compare. */
export const record = (thread, op, address, size, more = {}) => ({
  thread,
  op,
  address: BigInt(address),
  size,
  ...more,
});

const joined = (low, high) => (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);

export function recordsOf(batch) {
  return Array.from({ length: batch.length }, (_, i) => {
    const head = batch.heads[i];
    const hint = (head & Head.HintMask) >> Head.HintShift;
    const distances = [batch.dependencies[i] & 0xffff, batch.dependencies[i] >>> 16];
    return record(
      batch.threads[i],
      head & Head.OpMask,
      joined(batch.low[i], batch.high[i]),
      head >>> Head.SizeShift,
      {
        ...(head & Head.HasPc && { pc: joined(batch.pcLow[i], batch.pcHigh[i]) }),
        ...(head & Head.Dependent && { dep: distances[1] ? distances : [distances[0]] }),
        ...(hint && { hint }),
        ...(hint === Hint.Priority && { priority: batch.priorities[i] }),
      },
    );
  });
}

/** Reads a stream to its end. The records before an error are left in `into`. */
export async function drain(stream, into = []) {
  for (let batch = await stream.next(); batch; batch = await stream.next()) {
    expect(batch.length).toBeGreaterThan(0);
    into.push(...recordsOf(batch));
  }
  return into;
}

/** Opens a trace without a worker, so that it sees this thread's environment and the given memory budget. */
export async function openHere(path, { format, budget } = {}) {
  return new FileSource(decodeInPlace(await TraceFile.open(path, format, budget)));
}

export async function read(path, format, open = openTrace) {
  const source = await open(path, { format });
  try {
    return await drain(source.inOrder());
  } finally {
    await source.close();
  }
}

/** The message with which a promise is refused. */
export async function refusalOf(promise) {
  const error = await promise.then(
    () => 'no error',
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

/** Loads of consecutive words, `count` lines in the text format. */
export function loads(count, threadOf = () => 0) {
  return Array.from({ length: count }, (_, i) => `${threadOf(i)} R ${(8 * i).toString(16)} 8\n`).join('');
}

const LAST_BYTE = 2n ** 64n - 1n;
const address = fc.oneof(
  fc.bigInt(0n, LAST_BYTE),
  fc.bigInt(0n, 70_000n),
  fc.bigInt(2n ** 31n - 300n, 2n ** 31n + 300n),
  fc.bigInt(2n ** 32n - 300n, 2n ** 32n + 300n),
  fc.bigInt(LAST_BYTE - 300n, LAST_BYTE),
);
const thread = fc.oneof(fc.constantFrom(0, 1, 64), fc.nat());
const size = fc.oneof(fc.constantFrom(1, 2, 4, 8, 15, 16, 32, 64), fc.integer({ min: 1, max: 0xffff }));
const maybe = (fields) => fc.oneof(fc.constant({}), fc.record(fields));
const pc = maybe({ pc: address });
const dep = maybe({ dep: fc.array(fc.integer({ min: 1, max: 1023 }), { minLength: 1, maxLength: 2 }) });
const hint = fc.oneof(
  fc.constant({}),
  maybe({ hint: fc.constantFrom(Hint.EvictMe, Hint.Bypass, Hint.Trespass) }),
  maybe({ hint: fc.constant(Hint.Priority), priority: fc.integer({ min: 1 }) }),
);
const records = (ops, addresses, sizes, ...words) =>
  fc
    .tuple(thread, fc.constantFrom(...ops), addresses, sizes, fc.tuple(...words))
    .map(([t, op, at, bytes, more]) => record(t, op, at, bytes, Object.assign({}, ...more)))
    .filter((r) => r.address + BigInt(r.size) <= LAST_BYTE + 1n);

/** Any record that a trace can hold. */
export const anyRecord = fc.oneof(
  {
    weight: 4,
    arbitrary: records([Op.Load, Op.Store, Op.Atomic, Op.Prefetch], address, size, pc, dep, hint),
  },
  { weight: 2, arbitrary: records([Op.Fetch], address, size, hint) },
  records([Op.Flush, Op.Clean, Op.Discard], address, fc.oneof(fc.constant(0), size), pc),
  records([Op.Compute], fc.maxSafeNat(), fc.constant(0)),
  records([Op.Barrier], fc.nat(), fc.constant(0)),
);

/** The record as a line of the text format, written from the format's description. */
export function lineOf(r) {
  const start = `${r.thread} ${'RWIAPFFFCB'[r.op]}`;
  if (r.op >= Op.Compute) return `${start} ${r.address}`;
  const words = [
    r.pc !== undefined && `pc=0x${r.pc.toString(16)}`,
    r.dep && `dep=${r.dep.join(',')}`,
    r.hint && `hint=${['', 'evict-me', 'bypass', 'trespass', `priority:${r.priority}`][r.hint]}`,
    r.op === Op.Clean && 'keep',
    r.op === Op.Discard && 'discard',
  ];
  return [start, `0x${r.address.toString(16)}`, `${r.size}`, ...words].filter(Boolean).join(' ');
}

export const textOf = (all) => all.map((r) => `${lineOf(r)}\n`).join('');

export function flipBit(bytes, bit) {
  const copy = Buffer.from(bytes);
  copy[bit >> 3] ^= 1 << (bit & 7);
  return copy;
}

/** The records of a text trace, to compare others with. */
export const meaning = (text) => drain(sourceFromText(text).inOrder());

/** Opens bytes as a file that arrives in pieces of `step` bytes, and reads it in the smallest batches. */
export async function readBytes(content, { format, name = 'input', step = 1 << 16 } = {}) {
  const bytes = Buffer.from(content);
  const input = {
    name,
    file: { size: bytes.length, readAt: (position, length) => bytes.subarray(position, position + length) },
    async *read() {
      for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
    },
  };
  const opened = await Content.open(input, new AbortController());
  try {
    const chosen = await chooseFormat(opened, format);
    const reader = new DecodingReader(input, chosen.reader, opened);
    const batch = new Batch(MIN_BATCH_RECORDS);
    const records = [];
    do {
      batch.length = 0;
      await reader.fill(batch);
      records.push(...recordsOf(batch));
    } while (batch.length > 0);
    return { format: chosen.name, records };
  } finally {
    opened.close();
  }
}

export const recordsIn = async (content, format) => (await readBytes(content, { format })).records;
