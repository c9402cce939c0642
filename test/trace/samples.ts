// Small files of every format, built from the formats' descriptions.
import { deflateRawSync, gzipSync } from 'node:zlib';

/** drmemtrace entries from `[type, size, value]`. */
export function entries(list, valueBytes = 8) {
  return Buffer.concat(
    list.map(([type, size, value]) => {
      const entry = Buffer.alloc(12);
      entry.writeUInt16LE(type);
      entry.writeUInt16LE(size, 2);
      entry.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)), 4);
      return entry.subarray(0, 4 + valueBytes);
    }),
  );
}

/** Microseconds since 1601, which is past what a double holds exactly. */
export const timestamp = (time) => [28, 2, 13_400_000_000_000_000n + BigInt(time)];

export function drThread(body, { tid = 700, pid = 700, fileType = 0x40, valueBytes = 8 } = {}) {
  const opening = [
    [25, 0, 7],
    [28, 12, 7],
    [28, 9, fileType],
    [22, 4, tid],
    [24, 4, pid],
  ];
  return entries([...opening, ...body, [23, 4, tid], [26, 0, 0]], valueBytes);
}

function varint(value) {
  const bytes = [];
  let rest = BigInt(value);
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return Buffer.from([...bytes, Number(rest)]);
}

const sized = (bytes) => Buffer.concat([varint(bytes.length), bytes]);

/** A protobuf message from `[field, value]`. */
export function message(fields) {
  return Buffer.concat(
    fields.flatMap(([field, value]) => {
      if (value === undefined) return [];
      const isNumber = typeof value === 'number' || typeof value === 'bigint';
      return [varint(8 * field + (isNumber ? 0 : 2)), isNumber ? varint(value) : sized(Buffer.from(value))];
    }),
  );
}

export const gem5File = (...messages) => Buffer.concat([Buffer.from('gem5'), ...messages.map(sized)]);

export function gem5Trace(packets, requestors = []) {
  const names = requestors.map((name, id) => [
    4,
    message([
      [1, id],
      [2, name],
    ]),
  ]);
  return gem5File(
    message([[1, 'system.monitor'], [3, 10 ** 12], ...names]),
    ...packets.map(({ command, address, size = 8, flags, id, pc }, index) =>
      message([
        [1, 500 * index],
        [2, command],
        [3, address],
        [4, size],
        [5, flags],
        [6, id],
        [7, pc],
      ]),
    ),
  );
}

/** ChampSim records, in the standard layout or in cloudsuite's. */
export function champSimTrace(instructions, isCloudsuite = false) {
  const [length, sources, stores, loads] = isCloudsuite ? [96, 14, 24, 56] : [64, 12, 16, 32];
  return Buffer.concat(
    instructions.map((each) => {
      const bytes = Buffer.alloc(length);
      bytes.writeBigUInt64LE(BigInt(each.pc));
      bytes.set(each.writes ?? [], 10);
      bytes.set(each.reads ?? [], sources);
      for (const [slot, address] of (each.stores ?? []).entries())
        bytes.writeBigUInt64LE(BigInt(address), stores + 8 * slot);
      for (const [slot, address] of (each.loads ?? []).entries())
        bytes.writeBigUInt64LE(BigInt(address), loads + 8 * slot);
      return bytes;
    }),
  );
}

/** A zip archive from `[name, content]`, as in PKWARE's APPNOTE, sections 4.3.7, 4.3.12 and 4.3.16. */
export function zipOf(members, { method = 8, flags = 0 } = {}) {
  const files = [];
  const directory = [];
  let position = 0;
  for (const [name, text] of members) {
    const content = Buffer.from(text);
    const data = method === 8 ? deflateRawSync(content) : content;
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(20);
    shared.writeUInt16LE(flags, 2);
    shared.writeUInt16LE(method, 4);
    shared.set(gzipSync(content).subarray(-8, -4), 10);
    shared.writeUInt32LE(data.length, 14);
    shared.writeUInt32LE(content.length, 18);
    shared.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(position, 10);
    files.push(Buffer.concat([Buffer.from('PK\x03\x04'), shared, Buffer.from(name), data]));
    directory.push(Buffer.concat([Buffer.from('PK\x01\x02\x14\x03'), shared, place, Buffer.from(name)]));
    position += files.at(-1).length;
  }
  const end = Buffer.concat([Buffer.from('PK\x05\x06')], 22);
  end.writeUInt16LE(members.length, 8);
  end.writeUInt16LE(members.length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(position, 16);
  return Buffer.concat([...files, ...directory, end]);
}

/** `[format, content, what it means in the text format, a name by which it is detected]`. */
export const TEXT_SAMPLES = [
  ['text', '0 R 0x10\n1 w 20 8 pc=4 dep=1,2\n0 C 5\n', '0 R 10\n1 W 20 8 pc=4 dep=1,2\n0 C 5'],
  ['din', '2 408ed4\n0 10019d97\n1 c\n', '0 I 408ed4 4\n0 R 10019d94 4\n0 W c 4'],
  ['xdin', 'r 0x1000 4\nw 20 10\nv 0 0\n', '0 R 1000 4\n0 W 20 16\n0 F 0 0 discard'],
  ['lackey', '==1== Lackey\nI  0400d7d4,8\n M 10,4\n', '0 I 400d7d4 8\n0 R 10 4\n0 W 10 4'],
  [
    'pinatrace',
    '0x7f85d3b852d3: W 0x7fffc7177908\n0x400810: R (nil)\n00401000: R 0012FF7C\n#eof\n',
    '0 W 7fffc7177908 pc=7f85d3b852d3\n0 R 0 pc=400810\n0 R 12ff7c pc=401000',
  ],
  [
    'pinatrace',
    '#\n# Memory Access Trace Generated By Pin\n#\n0x4008: W     0x7ffe10  8     0x400d\n' +
      '0x4010: R     0x602040 16 0x00112233445566778899aabbccddeeff\n0x4018: R     0x602080 64 \n0x4020: R 0x60 1 0\n',
    '0 W 7ffe10 8 pc=4008\n0 R 602040 16 pc=4010\n0 P 602080 64 pc=4018\n0 R 60 1 pc=4020',
  ],
  ['pinatrace', '0x4008: R 0x10 4\n0x400c: R 0x20 8\n', '0 R 10 4 pc=4008\n0 R 20 8 pc=400c'],
  [
    'pinatrace',
    '0x400810: R 0x602040; TID: 14030\n0x400943: W 0x6021b0; TID: 14035\n',
    '14030 R 602040 pc=400810\n14035 W 6021b0 pc=400943',
  ],
  [
    'pinatrace',
    'W 3212859348\nR 18446744073709551615\n',
    '0 W bf8057d4\n0 R ffffffffffffffff',
    'pinatrace.out',
  ],
  [
    'gem5-ascii',
    'r,4096,64,1000\n5,w,9007199254740993,8,0,2000\n5,r,64,4,256,3000,64\nr,128,8,1024,4000,4194304\n',
    '0 R 1000 64\n0 W 20000000000001 8\n0 I 40 4\n0 R 80 8 pc=400000 hint=bypass',
  ],
  [
    'qemu-execlog',
    '0, 0xa12, 0xf8012400, "movs r4, #0"\n1, 0xa14, 0xf87f42b4, "ldr r3, [r4, #4]", load, 0x00010000, RAM, r3 -> 0x1\n' +
      '0, 0xffff000000000a16, 0x0, "swp r1, r2, [r3]", load, 0x00000020, store, 0x09000000, pl011\n',
    '0 I a12\n1 I a14\n1 R 10000\n0 I ffff000000000a16\n0 R 20\n0 W 9000000 hint=bypass',
  ],
  ['ramulator-cpu', '9 20734016\n0 140734746854976 0x40\n', '0 C 9\n0 R 13c6040\n0 R 7fff5c980640\n0 W 40'],
  ['ramulator-cpu', '12 0x1234 W\n1 77 R\n', '0 C 12\n0 W 1234\n0 C 1\n0 R 4d'],
  ['ramulator-memory', '0x12345680 R\n4cbd56c0 W\n0x40\n', '0 R 12345680\n0 W 4cbd56c0\n0 R 40'],
  ['ramulator-memory', 'LD 4096\nST 0x4096\n', '0 R 1000\n0 W 4096'],
  [
    'dramsim3',
    '0x2000D5C0 READ  30\n1FF96FC0 WRITE   160\n0x40 P_MEM_WR 170\n0x80 P_FETCH 180\n0xc0 BOFF 190\n',
    '0 R 2000d5c0\n0 W 1ff96fc0\n0 W 40\n0 R 80\n0 W c0',
  ],
  ['ncsu506', '1 r a1663dc4\n3 w 100\n', '1 R a1663dc4\n3 W 100'],
  ['cs4223', '0 0x7fe891b0\n2 0x29\n1 0x10\n', '0 R 7fe891b0\n0 C 41\n0 W 10', 'bodytrack_2.data'],
];

const INSTRUCTIONS = [
  { pc: 0x401000, loads: [0x7f00], writes: [3] },
  { pc: 0x401004, reads: [3], loads: [0, 0x7f40], stores: [0x7f80] },
];
const INSTRUCTIONS_AS_TEXT = '0 I 401000\n0 R 7f00\n0 I 401004\n0 R 7f40 dep\n0 W 7f80 dep';

const DR_BODY = [
  timestamp(5),
  [47, 3, 0xe78948],
  [10, 3, 0x401000],
  [0, 8, 0x7f00],
  [17, 2, 0x0102],
  [20, 0, 0x40],
  [21, 0, 0x100],
];
const DR_AS_TEXT = '0 I 401000 3\n0 R 7f00 8\n0 I 401003 2\n0 I 401005 1\n0 F 40 192';

export const BINARY_SAMPLES = [
  [
    'dinero-binary',
    Buffer.from('0010000004000000 2000000008000100'.replace(' ', ''), 'hex'),
    '0 R 1000 4\n0 W 20 8',
  ],
  ['champsim', champSimTrace(INSTRUCTIONS), INSTRUCTIONS_AS_TEXT],
  ['champsim-cloudsuite', champSimTrace(INSTRUCTIONS, true), INSTRUCTIONS_AS_TEXT],
  ['drmemtrace', drThread(DR_BODY), DR_AS_TEXT],
  ['drmemtrace', drThread(DR_BODY, { fileType: 0x20, valueBytes: 4 }), DR_AS_TEXT],
  [
    'gem5',
    gem5Trace(
      [
        { command: 1, address: 2n ** 64n - 8n, flags: 0, id: 1, pc: 2n ** 63n + 5n },
        { command: 4, address: 2 ** 32, size: 300, id: 2 },
      ],
      ['writebacks', 'cpu0.data', 'cpu1.data'],
    ),
    '0 R fffffffffffffff8 8 pc=8000000000000005\n1 W 100000000 300',
  ],
];
