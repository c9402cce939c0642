import { plainName } from '../compression/index.js';
import type { Encoder } from './encoder.js';

interface Writer {
  /** Of a name in lower case, without the ending of a compression. */
  readonly ending: RegExp;
  /** The encoder is loaded on demand. `name` is the file's, for messages. */
  create(name: string): Promise<Encoder>;
}

export const WRITERS = {
  text: { ending: /\.(trace|txt)$/, create: async () => new (await import('./text.js')).TextTraceEncoder() },
  native: { ending: /\.swt$/, create: async (name) => new (await import('./native.js')).NativeEncoder(name) },
  xdin: { ending: /\.xdin$/, create: async () => new (await import('./xdin.js')).ExtendedDinEncoder() },
  champsim: {
    ending: /\.champsim(trace)?$/,
    create: async (name) => new (await import('./champsim.js')).ChampSimEncoder(name),
  },
} satisfies Record<string, Writer>;

export type WrittenFormat = keyof typeof WRITERS;

export const WRITTEN_FORMATS = Object.keys(WRITERS) as WrittenFormat[];

/** The format that a file's name stands for, if it is one that can be written. */
export function formatNamedBy(path: string): WrittenFormat | undefined {
  return WRITTEN_FORMATS.find((format) => WRITERS[format].ending.test(plainName(path)));
}

/** Whether the name is that of a format that is only read. */
export function namesUnwrittenFormat(path: string): boolean {
  return /\.(din|dinero|dinero-binary|lackey|drmemtrace|pinatrace|trc|execlog)$/.test(plainName(path));
}
