import { isFolder } from '../bytes/input.js';
import { type DecodedTrace, TraceFile } from './trace-file.js';

/** Opens a file, a pipe or a folder for decoding on the caller's thread. */
export async function openHere(path: string, format: string | undefined): Promise<DecodedTrace> {
  if (!isFolder(path)) return TraceFile.open(path, format);
  return (await import('../folder/trace-folder.js')).openTraceFolder(path, format);
}
