import { expect, it } from 'vitest';
import { gem5File, gem5Trace, message } from './samples.js';
import { meaning, recordsIn, refusalOf } from './support.js';

const LAST = { command: 1, address: 0x80 };

it.each([
  ['ReadSharedReq', 25, 0, '0 R 40 8'],
  ['ReadCleanReq of an instruction', 24, 0x100, '0 I 40 8'],
  ['ReadExReq', 22, 0, '0 W 40 8'],
  ['UpgradeReq', 17, 0, '0 W 40 8'],
  ['WritebackDirty', 7, 0, '0 W 40 8'],
  ['WritebackClean', 8, 0, ''],
  ['CleanEvict', 10, 0, ''],
  ['SoftPFReq', 11, 0x100_0000, '0 P 40 8'],
  ['a ReadExReq for a prefetch', 22, 0x200_0000, '0 P 40 8'],
  ['LockedRMWReadReq', 30, 0x10_0000, '0 A 40 8'],
  ['LockedRMWWriteReq', 32, 0x10_0000, ''],
  ['a locked ReadReq', 1, 0x10_0000, '0 A 40 8'],
  ['a locked WriteReq', 4, 0x10_0000, ''],
  ['SwapReq', 34, 0, '0 A 40 8'],
  ['an uncacheable WriteReq', 4, 0x400, '0 W 40 8 hint=bypass'],
  ['a ReadReq to evict next', 1, 0x400_0000, '0 R 40 8 hint=evict-me'],
  ['CleanSharedReq', 42, 0x400, '0 F 40 8 keep'],
  ['CleanInvalidReq', 44, 0, '0 F 40 8'],
  ['InvalidateReq', 54, 0, '0 W 40 8'],
  ['InvalidateReq of a release without ReadError', 52, 0, '0 W 40 8'],
])('reads %s', async (_, command, flags, text) => {
  expect(await recordsIn(gem5Trace([{ command, flags, address: 0x40 }, LAST]))).toEqual(
    await meaning(`${text}\n0 R 80 8`),
  );
});

it("gives each core a thread, and a write-back to the packet's before it", async () => {
  const requestors = [
    'writebacks',
    'big.cpus0.inst',
    'big.cpus0.data',
    'little.cpus0.mmu.dtb.walker',
    'p.cores2.core.data',
  ];
  const packets = [1, 2, 3, 0, 4, 9].map((id) => ({ ...LAST, id }));
  const records = await recordsIn(gem5Trace(packets, requestors));
  expect(records.map(({ thread }) => thread)).toEqual([0, 0, 1, 1, 2, 2]);
});

it('reads a header longer than the sample, and skips fields that it does not know', async () => {
  const header = message([
    [1, 'x'.repeat(20_000)],
    [3, 1],
    [9, 'more'],
  ]);
  const packet = message([
    [1, 0],
    [2, 4],
    [3, 0x40],
    [4, 2],
    [8, 'data'],
    [20, 7],
  ]);
  expect(await recordsIn(gem5File(header, packet))).toEqual(await meaning('0 W 40 2'));
});

const HEADER = message([
  [1, 'x'],
  [3, 1],
]);

it.each([
  [gem5Trace([LAST, { command: 2, address: 0 }]), 'found command 2'],
  [gem5Trace([{ ...LAST, size: 0 }]), 'found a packet of 0 bytes'],
  [gem5Trace([{ command: 1, address: 2n ** 64n - 1n }]), 'end below 2^64'],
  [gem5Trace([{ command: 1, address: 2n ** 64n }]), 'more than 64 bits'],
  [gem5Trace([LAST]).subarray(0, -1), 'cut short'],
  [gem5Trace([]), 'found no records'],
  [
    gem5File(
      HEADER,
      message([
        [1, 0],
        [2, 1],
      ]),
    ),
    'byte 10: found a packet without',
  ],
  [
    gem5File(
      message([
        [1, 'x'],
        [3, 1],
        [4, 120],
      ]),
    ),
    "one of gem5's instruction traces",
  ],
  [Buffer.concat([gem5File(HEADER), Buffer.from('ffffff7f', 'hex')]), 'a length above'],
])('refuses a bad trace (%#)', async (bytes, problem) => {
  expect(await refusalOf(recordsIn(bytes))).toContain(problem);
});
