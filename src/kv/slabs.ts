// The memory layout of memcached 1.6 on a 64-bit host, with its default settings.

export const PAGE_BYTES = 1 << 20;
/** A larger item is refused. */
export const MAX_ITEM_BYTES = 1 << 20;
/** A larger item is split over several chunks. */
export const MAX_CHUNK_BYTES = 1 << 19;
export const MAX_KEY_BYTES = 250;
const ITEM_HEADER_BYTES = 48;
const CAS_BYTES = 8;
/** What each piece of a split item spends on its links. */
const LINK_BYTES = 48;
/** The zero after the key and the line end after the value. */
const KEY_END_BYTES = 1;
const VALUE_END_BYTES = 2;

const SMALLEST_CHUNK_BYTES = 96;
const GROWTH_FACTOR = 1.25;
const ALIGNMENT = 8;

/** The chunk size of each class, ascending. memcached numbers them from 1, and this list from 0. */
export const CHUNK_SIZES: readonly number[] = chunkSizes();

function chunkSizes(): number[] {
  const sizes: number[] = [];
  for (let size = SMALLEST_CHUNK_BYTES; size < MAX_CHUNK_BYTES / GROWTH_FACTOR; ) {
    size = Math.ceil(size / ALIGNMENT) * ALIGNMENT;
    sizes.push(size);
    size = Math.floor(size * GROWTH_FACTOR);
  }
  return [...sizes, MAX_CHUNK_BYTES];
}

const LARGEST_CLASS = CHUNK_SIZES.length - 1;

/** By an item's size in units of the alignment, rounded up. */
const CLASSES = new Uint8Array(MAX_CHUNK_BYTES / ALIGNMENT + 1);
for (let index = 0; index < LARGEST_CLASS; index++) {
  CLASSES.fill(index + 1, CHUNK_SIZES[index] / ALIGNMENT + 1);
}

/** The bytes of an item whose client flags are 0. */
export function itemBytes(keySize: number, valueSize: number): number {
  return ITEM_HEADER_BYTES + CAS_BYTES + keySize + KEY_END_BYTES + valueSize + VALUE_END_BYTES;
}

/** The smallest class that holds so many bytes; the largest class for an item that is split. */
export function classOf(bytes: number): number {
  return bytes > MAX_CHUNK_BYTES ? LARGEST_CLASS : CLASSES[(bytes + ALIGNMENT - 1) >> 3];
}

export function chunksPerPage(slabClass: number): number {
  return Math.floor(PAGE_BYTES / CHUNK_SIZES[slabClass]);
}

/** The class of each chunk of an item above `MAX_CHUNK_BYTES`: its head, and then the pieces of its value. */
export function splitItemClasses(keySize: number, valueSize: number): number[] {
  const classes = [classOf(ITEM_HEADER_BYTES + CAS_BYTES + keySize + KEY_END_BYTES + LINK_BYTES)];
  for (let rest = valueSize + VALUE_END_BYTES; rest > 0; rest -= MAX_CHUNK_BYTES - LINK_BYTES) {
    classes.push(classOf(rest + LINK_BYTES));
  }
  return classes;
}
