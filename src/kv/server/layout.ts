// Where the server keeps what. An address is held in words of 8 bytes, so that 16 GiB fit a small integer.

export const WORD_BYTES = 8;
export const MAX_MEMORY_BYTES = 8 * 2 ** 30;
export const MAX_CONNECTIONS = 32_768;

const words = (bytes: number): number => bytes / WORD_BYTES;

/** A pthread mutex. memcached packs them into arrays, so neighbours share lines. */
export const MUTEX_WORDS = words(40);
export const SLAB_CLASS_WORDS = words(40);
export const POINTER_BYTES = 8;

export const STATISTICS = words(0x1000_0000);
export const STATISTICS_LOCK = words(0x1000_0040);
export const SLAB_LOCK = words(0x1000_0080);
export const SLAB_CLASSES = words(0x1000_0100);
export const LRU_LOCKS = words(0x1000_1000);
export const LRU_HEADS = words(0x1000_1800);
export const LRU_TAILS = words(0x1000_1a00);
export const ITEM_LOCKS = words(0x2000_0000);
export const CONNECTIONS = words(0x3000_0000);
/** The table of N buckets starts N words further on, so a grown table has new addresses. */
export const HASH_TABLES = words(0x8000_0000);
export const PAGES = words(0x1_0000_0000);

/** Offsets in bytes within a connection. */
export const enum Connection {
  State = 0,
  Cursors = 128,
  Reply = 512,
  Received = 1024,
  Sent = 17_408,
  BufferBytes = 16_384,
  /** An odd number of lines, as if from malloc, so that the buffers do not all start in one set. */
  Bytes = 33_856,
}

/** Offsets in bytes within an item, as in memcached 1.6. */
export const enum Item {
  Next = 0,
  Previous = 8,
  Chain = 16,
  Time = 24,
  References = 36,
  Flags = 38,
  /** From `Chain` to the length of the key. */
  ChainBytes = 26,
  Key = 56,
}
