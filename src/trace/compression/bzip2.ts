import { type Codec, DamagedData } from './codec.js';
import { filterThroughProgram } from './filter.js';

export const codec: Codec = {
  decompress: async (input, signal) =>
    (await filterThroughProgram(
      ['bzip2', '-dc'],
      input.rest(),
      signal,
      (reason) => new DamagedData(reason),
    )) ?? (await import('./bzip2-library.js')).decompressBzip2(input),
  compress: (content, signal) =>
    filterThroughProgram(['bzip2', '-c'], content, signal, (reason) => new Error(reason)),
};
