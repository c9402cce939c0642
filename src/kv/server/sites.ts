import type { Site as NamedSite } from '../../trace/source.js';

/** The instructions of the server that touch memory. Their order fixes their PCs, which users' hint rules name. */
export const enum Site {
  ConnectionRead,
  ConnectionWrite,
  CommandReceive,
  CommandParse,
  ValueReceive,
  ValueTake,
  ReplyFormat,
  ReplySend,
  ValueSend,
  ItemLock,
  ItemUnlock,
  BucketRead,
  BucketWrite,
  ChainRead,
  ChainWrite,
  KeyCompare,
  KeyHash,
  KeyWrite,
  HeaderRead,
  HeaderWrite,
  ReferenceTake,
  ReferenceDrop,
  ValueRead,
  ValueWrite,
  LargeValueRead,
  LargeValueWrite,
  LruLock,
  LruUnlock,
  LruEndRead,
  LruEndWrite,
  LruLinkRead,
  LruLinkWrite,
  SlabLock,
  SlabUnlock,
  SlabClassRead,
  SlabClassWrite,
  FreeChunkRead,
  FreeChunkWrite,
  StatisticsLock,
  StatisticsWrite,
  StatisticsUnlock,
}

const FIRST_PC = 0x401000;
const PC_STEP = 0x10;

export function pcOf(site: Site): number {
  return FIRST_PC + PC_STEP * site;
}

/** Each data structure with the last of its sites. */
const STRUCTURES: readonly (readonly [name: string, last: Site])[] = [
  ['connections', Site.ConnectionWrite],
  ['buffers', Site.ValueSend],
  ['itemLocks', Site.ItemUnlock],
  ['hashTable', Site.BucketWrite],
  ['chains', Site.ChainWrite],
  ['keys', Site.KeyWrite],
  ['headers', Site.ReferenceDrop],
  ['values', Site.ValueWrite],
  ['largeValues', Site.LargeValueWrite],
  ['lruLocks', Site.LruUnlock],
  ['lruLists', Site.LruLinkWrite],
  ['slabs', Site.FreeChunkWrite],
  ['statistics', Site.StatisticsUnlock],
];

export const SITES: readonly NamedSite[] = STRUCTURES.flatMap(([name, last], index) => {
  const first = index === 0 ? 0 : STRUCTURES[index - 1][1] + 1;
  return Array.from({ length: last - first + 1 }, (_, offset) => ({ pc: pcOf(first + offset), name }));
});
