import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { InputError } from '../../src/support/errors.js';
import { sourceFromText } from '../../src/trace/memory-source.js';
import { Excerpt } from '../../src/trace/record/excerpt.js';
import { LogSieve } from '../../src/trace/record/log-sieve.js';
import { checkCommand } from '../../src/trace/record/valgrind.js';

const LOG = `--7--   SCHED[1]:  acquired lock (thread_wrapper(starting new thread))
--7--   SCHED[1]: entering VG_(scheduler)
I  00401000,3
 S 1fff000358,16
SYSCALL[7,1](257) sys_openat ( 4294967196, 0x4034bb0(/tmp/two
an awkward,1
no record here,1
lines), 0 ) --> [async] ...${' '}
SYSCALL[7,1](59) sys_execve ( 0x129950(/nope), 0x129978, 0x4035e08 ) --> [pre-fail] Failure(0x2)
I  00401003,11
SYSCALL[7,1](58) sys_fork ( )   fork: process 7 created child 8
 --> [pre-success] Success(0x8)
SYSCALL[7,1](56) sys_clone ( 3d0f00 ) --> Success(0x9) --7--   SCHED[2]:  acquired lock (thread_wrapper(starting new thread))

 M 0010c080,8
==7== Warning: client switching stacks?
==7==${' '}
`;
const TRACE = `--7--   SCHED[1]:  acquired lock (thread_wrapper(starting new thread))
I  00401000,3
 S 1fff000358,16
I  00401003,11
--7--   SCHED[2]:  acquired lock (thread_wrapper(starting new thread))
 M 0010c080,8
`;

function sift(bytes, chunkBytes) {
  const sieve = new LogSieve();
  let trace = '';
  for (let at = 0; at < bytes.length; at += chunkBytes)
    trace += sieve.sift(bytes.subarray(at, at + chunkBytes));
  sieve.finish();
  return { trace, ...sieve };
}

test.each([1, 7, 64, 10_000])('the log is sifted alike in chunks of %i bytes', (chunkBytes) => {
  expect(sift(Buffer.from(LOG), chunkBytes)).toMatchObject({
    trace: TRACE,
    forks: 1,
    replacedBy: undefined,
    messages: ['Warning: client switching stacks?'],
  });
});

test('an exec that succeeds ends the log in the middle of a line', () => {
  const log = `${LOG}SYSCALL[7,1](59) sys_execve ( 0x1fff0001f0(/usr/bin/a (é)), 0x1fff000590, 0x1fff0005a8 )`;
  expect(sift(Buffer.from(log), 50)).toMatchObject({ trace: TRACE, replacedBy: '/usr/bin/a (é)' });
});

test('whatever the log holds, only records and changes of thread come through', () => {
  const damage = fc.array(fc.tuple(fc.nat(LOG.length - 1), fc.nat(255)), { maxLength: 20 });
  const isClean = (changes, length, chunkBytes) => {
    const bytes = Buffer.from(LOG);
    for (const [at, byte] of changes) bytes[at] = byte;
    for (const line of sift(bytes.subarray(0, length), chunkBytes).trace.split('\n').slice(0, -1))
      expect(line).toMatch(/^(I | [LSM]) [0-9a-f]+,\d+$|^--\d+-- +SCHED\[\d+]: +acquired lock/);
  };
  fc.assert(fc.property(damage, fc.nat(LOG.length), fc.integer({ min: 5, max: 300 }), isClean), {
    seed: 1,
    numRuns: 300,
  });
});

const accesses = (count) => ({ count, unit: 'accesses' });
const instructions = (count) => ({ count, unit: 'instructions' });

test.each([
  [undefined, undefined, [1, 2, 3, 4, 5, 6], false],
  [accesses(2), accesses(3), [3, 4, 5], true],
  [instructions(1), undefined, [4, 5, 6], false],
  [undefined, instructions(1), [1, 2, 3], true],
  [instructions(1), instructions(2), [4, 5, 6], false],
  [accesses(0), accesses(6), [1, 2, 3, 4, 5, 6], false],
  [instructions(3), undefined, [], false],
])('a skip of %o and a limit of %o keep %o', async (skip, limit, kept, isFull) => {
  const batch = await sourceFromText('0 I 1\n0 R 2\n0 W 3\n1 I 4\n1 I 5\n1 R 6').inOrder().next();
  const excerpt = new Excerpt(skip, limit);
  excerpt.cut(batch);
  expect([[...batch.low.subarray(0, batch.length)], excerpt.isFull]).toEqual([kept, isFull]);
});

test.runIf(process.platform === 'linux')('without Valgrind, the refusal says how to install it', () => {
  vi.stubEnv('PATH', '/nonexistent');
  try {
    expect(() => checkCommand([process.execPath])).toThrow(InputError);
    expect(() => checkCommand([process.execPath])).toThrow(/apt install valgrind/);
  } finally {
    vi.unstubAllEnvs();
  }
});
