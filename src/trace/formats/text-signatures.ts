// How the text formats are known. Several look alike and mean different things, so they stand side by side.
import { plainName } from '../compression/index.js';
import type { Match, Sample, Signature } from './format.js';

/** Valgrind's own lines start with the process id, after the time if `--time-stamp=yes` is given. */
export const VALGRIND_MESSAGE = /^(==|--|\*\*)(?:[\d:.]+ )?(\d+) ?\1/;

/** The course hands out `NAME_0.data`, `NAME_1.data` and so on. */
export const CS4223_NAME = /_\d+\.data$/;

/** Whether half of the lines fit. A few bad ones are left to the decoder, which can say what is wrong. */
function most({ lines }: Sample, pattern: RegExp): boolean {
  return lines.length > 0 && 2 * lines.filter((line) => pattern.test(line)).length >= lines.length;
}

function some({ lines }: Sample, pattern: RegExp): boolean {
  return lines.some((line) => pattern.test(line));
}

/** For a form that no other tool is known to write. */
function unmistakable(pattern: RegExp): Signature {
  return { match: (sample) => (most(sample, pattern) ? 'certain' : 'no') };
}

/**
 * Other tools write two numbers a line as well: with `0x`, where label 2 means computation, or in decimal.
 * Only bare addresses that are plainly hexadecimal, or the file's ending, settle it.
 */
function matchDin(sample: Sample): Match {
  // A lone letter and another field are an operation and an operand of the text format.
  if (!most(sample, /^(0x)?0*[0-5]\s+(?![abcf]\s)(0x)?[0-9a-f]+(\s|$)/i)) return 'no';
  const isSure = plainName(sample.name).endsWith('.din') || some(sample, /^[0-5]\s+\d*[a-f][0-9a-f]*(\s|$)/i);
  return isSure ? 'certain' : 'possible';
}

function matchLackey(sample: Sample): Match {
  return some(sample, VALGRIND_MESSAGE) || most(sample, /^[ilsm]\s+(0x)?[0-9a-f]+,/i) ? 'certain' : 'no';
}

/** Without a PC or `0x`, an address is decimal in pinatrace, and hexadecimal for most other tools. */
function matchPinatrace(sample: Sample): Match {
  if (most(sample, /^((0x)?[0-9a-f]+:\s*[rw]\s|[rw]\s+0x[0-9a-f]+\s*(;|$))/i)) return 'certain';
  if (!most(sample, /^[rw]\s+\d+\s*(;|$)/i)) return 'no';
  return /pinatrace[^/\\]*$/i.test(sample.name) ? 'certain' : 'possible';
}

/** Two numbers a line could be anything. A count that is no label of din, and whole lines of 64 bytes, settle it. */
function matchRamulatorCpu(sample: Sample): Match {
  if (!most(sample, /^\d+\s+(\d+|0x[0-9a-f]+)(\s+(\d+|0x[0-9a-f]+|[rw]))?$/i)) return 'no';
  const fields = sample.lines.map((line) => line.split(/\s+/));
  const isMarked = fields.every(([, , third]) => /^[rw]$/i.test(third));
  const isAligned = fields.filter(([, address]) => Number(address) % 64 === 0).length >= 0.9 * fields.length;
  const hasCount = fields.some(([count]) => Number(count) > 5);
  // A column that only ever rises is a time or a sequence number.
  const falls = fields.some(([count], index) => index > 0 && Number(count) < Number(fields[index - 1][0]));
  const isSure = hasCount && falls && (isAligned || isMarked) && !plainName(sample.name).endsWith('.din');
  return isSure ? 'certain' : 'possible';
}

function matchRamulatorMemory(sample: Sample): Match {
  if (most(sample, /^(ld|st)\s+(\d+|0x[0-9a-f]+)$/i)) return 'certain';
  if (!most(sample, /^(0x[0-9a-f]+|[0-9a-f]{5,})(\s+[rw])?$/i)) return 'no';
  // Other tools write such addresses in decimal, and a bare column of numbers could be anything.
  return some(sample, /^(0x|\d*[a-f])[0-9a-f]*\s+[rw]$/i) ? 'certain' : 'possible';
}

function describeDramCoordinates(sample: Sample): string | undefined {
  if (!most(sample, /^[rw]\s+\d+(,\d+){2,}$/i)) return undefined;
  return "found the DRAM coordinates of Ramulator's ReadWriteTrace, expected a trace with addresses";
}

function matchCs4223(sample: Sample): Match {
  if (!most(sample, /^[012]\s+0x[0-9a-f]+$/i)) return 'no';
  return CS4223_NAME.test(plainName(sample.name)) ? 'certain' : 'possible';
}

export const TEXT_SIGNATURES = {
  // Loose enough that a mistyped operation or address gets the decoder's message.
  text: unmistakable(/^(?!\d{5,}\s+[rw]$)\d+\s+([g-z](\s|$)|[abcf]\s)/i),
  din: { match: matchDin },
  xdin: unmistakable(/^[rwimcv]\s+(0x)?[0-9a-f]+\s+(0x)?[0-9a-f]+(\s|$)/i),
  lackey: { match: matchLackey },
  pinatrace: { match: matchPinatrace },
  'gem5-ascii': unmistakable(/^(\d+\s*[,;]\s*)?[rwu](\s*[,;]\s*\d+){3,5}$/i),
  'qemu-execlog': unmistakable(/^\d+,\s*0x[0-9a-f]+,\s*0x[0-9a-f]+,\s*"/i),
  'ramulator-cpu': { match: matchRamulatorCpu },
  'ramulator-memory': { match: matchRamulatorMemory, describeLookalike: describeDramCoordinates },
  dramsim3: unmistakable(/^(0x)?[0-9a-f]+\s+(read|write|ifetch|boff|p_\w+)\s+\d+$/i),
  // Its lines are lines of the text format with the same meaning, and are detected as that.
  ncsu506: { match: () => 'no' },
  cs4223: { match: matchCs4223 },
} satisfies Record<string, Signature>;
