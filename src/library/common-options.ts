// Apart from the code that checks them, because the published types must not import zod.
import type { RunOptions } from '../run/run.js';

/** Bytes, or text such as `32KiB`. */
export type Size = number | string;

/** Each has the meaning of the command's flag of that name. */
export interface CommonOptions extends RunOptions {
  readonly format?: string;
  readonly seed?: number;
  readonly ways?: number | 'full';
}
