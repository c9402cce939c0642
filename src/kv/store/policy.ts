/**
 * The order in which one cache evicts. To store an object, the cache calls `recall` if its key is a ghost, then
 * `evict` until there is room, then `insert`. Entries are offsets in the cache's Contents.
 */
export interface Policy {
  /** A resident object is read. */
  touch(entry: number): void;
  /** A resident object is written, and its weight has changed by `change`. Calls of `evict` may follow. */
  rewrite(entry: number, change: number): void;
  /** A get finds a ghost, whether or not it will store the object. */
  missGhost?(entry: number): void;
  /** Takes a ghost out of its queue, while it has its old weight. A policy without ghosts has no need of it. */
  recall?(entry: number): void;
  /** Evicts one object, of which there is at least one. */
  evict(): void;
  insert(entry: number, wasGhost: boolean): void;
  /** Lets go of a resident object that was deleted or has expired. The cache then removes its entry. */
  remove(entry: number): void;
  /** The warm-up is over. */
  resetCounters?(): void;
}
