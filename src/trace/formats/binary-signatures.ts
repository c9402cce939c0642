// How the binary formats are known.
import { CLOUDSUITE, Field, isInstruction, type Layout, STANDARD } from './champsim-layout.js';
import { DineroField, isDineroRecord } from './dinero-kinds.js';
import type { Signature } from './format.js';

const CHAMPSIM_LAYOUTS: ReadonlyMap<number, string> = new Map([
  [STANDARD.bytes, 'standard ChampSim'],
  [72, 'a fork of ChampSim'],
  [CLOUDSUITE.bytes, "ChampSim's cloudsuite layout"],
  [152, 'a fork of ChampSim'],
]);

/** `magic` matches the first bytes, written in hexadecimal. */
function opensWith(magic: RegExp): Signature {
  return { match: ({ bytes }) => (magic.test(bytes.toString('hex', 0, 16)) ? 'certain' : 'no') };
}

/** Whether the bytes hold at least one whole record, and all whole records are valid. */
function allRecordsValid(
  bytes: Uint8Array,
  recordBytes: number,
  isValid: (view: DataView, at: number) => boolean,
): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at + recordBytes <= bytes.length; at += recordBytes) if (!isValid(view, at)) return false;
  return bytes.length >= recordBytes;
}

/** An instruction address is sign-extended from at most 57 bits, which tells these records from most others. */
function isPlausibleInstruction(view: DataView, at: number): boolean {
  const top = view.getUint8(at + Field.Address + 7);
  return isInstruction(view, at) && (top === 0 || top === 0xff);
}

/** Some slots are always empty. Dinero's binary records, which can pass the other tests, are never zero. */
function hasEmptySlot(bytes: Buffer): boolean {
  for (let at = 0; at + 8 <= bytes.length; at += 8) if (bytes.readBigUInt64LE(at) === 0n) return true;
  return false;
}

/** The size of the ChampSim records that the bytes look like. One record alone says nothing of its size. */
function champSimRecordBytes(bytes: Buffer): number | undefined {
  if (!hasEmptySlot(bytes) || DRMEMTRACE_MAGIC.test(bytes.toString('hex', 0, 16))) return undefined;
  if (bytes.length === CLOUDSUITE.bytes && allRecordsValid(bytes, bytes.length, isPlausibleInstruction))
    return CLOUDSUITE.bytes;
  return [...CHAMPSIM_LAYOUTS.keys()].find(
    (size) =>
      (size === STANDARD.bytes || bytes.length >= 2 * size) &&
      allRecordsValid(bytes, size, isPlausibleInstruction),
  );
}

function champSim(layout: Layout, expected: string): Signature {
  return {
    match: ({ bytes }) => (champSimRecordBytes(bytes) === layout.bytes ? 'certain' : 'no'),
    describeLookalike: ({ bytes }) => {
      const size = champSimRecordBytes(bytes);
      if (size === undefined || allRecordsValid(bytes, layout.bytes, isInstruction)) return undefined;
      const origin = CHAMPSIM_LAYOUTS.get(size);
      return `found the ${size}-byte records of ${origin}, expected ${expected} records of ${layout.bytes} bytes`;
    },
  };
}

/** A header record with a small version, of 12 or 8 bytes, and then a marker or a thread. */
const DRMEMTRACE_MAGIC = /^19000000..000000(00000000)?(1c|16)00/;

export const BINARY_SIGNATURES = {
  // Half of the magic number is enough here, so that the decoder reports a damaged other half.
  native: opensWith(/^89535754/),
  // Any table of small numbers would pass this test.
  'dinero-binary': {
    match: ({ bytes }) => (allRecordsValid(bytes, DineroField.End, isDineroRecord) ? 'possible' : 'no'),
  },
  champsim: champSim(STANDARD, 'standard ChampSim'),
  'champsim-cloudsuite': champSim(CLOUDSUITE, 'cloudsuite'),
  drmemtrace: opensWith(DRMEMTRACE_MAGIC),
  // "gem5", the length of the header, and the tag of its first field.
  gem5: opensWith(/^67656d35([89a-f].){0,2}[0-7].0a/),
} satisfies Record<string, Signature>;
