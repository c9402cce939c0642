// The package's stream decodes all the input that it holds at once, so its block decoder is used directly.
declare module 'unbzip2-stream/lib/bzip2.js' {
  /** Gives so many bits, the first one highest. Null skips to the next whole byte. */
  type ReadBits = (count: number | null) => number;

  const bzip2: {
    /** Reads a stream's header, and returns its block size in units of 100,000 bytes. */
    header(bits: ReadBits): number;
    /** Decodes a block and returns the stream's checksum so far, or checks the stream's end and returns null. */
    decompress(
      bits: ReadBits,
      put: (byte: number) => void,
      work: Int32Array,
      blockBytes: number,
      checksum: number,
    ): number | null;
  };
  export default bzip2;
}
