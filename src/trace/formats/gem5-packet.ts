import { Head, Hint, Op } from '../batch.js';

/** Positions in `MemCmd::Command` of gem5's src/mem/packet.hh. Those from 6 up were others in early releases. */
export const enum Command {
  Read = 1,
  Write = 4,
  WritebackDirty = 7,
  WritebackClean = 8,
  WriteClean = 9,
  CleanEvict = 10,
  SoftPrefetch = 11,
  SoftPrefetchExclusive = 12,
  HardPrefetch = 13,
  WriteLine = 16,
  Upgrade = 17,
  ConditionalUpgrade = 18,
  ReadExclusive = 22,
  ReadClean = 24,
  ReadShared = 25,
  LoadLocked = 26,
  StoreConditional = 27,
  LockedRead = 30,
  LockedWrite = 32,
  Swap = 34,
  MemoryFence = 38,
  MemorySync = 39,
  CleanShared = 42,
  CleanInvalid = 44,
  /** A cache's request for a line that it will write whole. ReadError and WriteError later moved it up by two. */
  EarlierInvalidate = 52,
  Invalidate = 54,
}

/** From gem5's src/mem/request.hh. */
const enum Flag {
  InstructionFetch = 0x100,
  Uncacheable = 0x400,
  Locked = 0x10_0000,
  Prefetch = 0x100_0000,
  PrefetchExclusive = 0x200_0000,
  EvictNext = 0x400_0000,
}

/** A request that moves no data into a cache, or is the second half of an atomic. */
export const NO_ACCESS = -1;
export const UNKNOWN_COMMAND = -2;

function opOf(command: Command, flags: number): number {
  switch (command) {
    case Command.Read:
    case Command.ReadClean:
    case Command.ReadShared:
    case Command.LoadLocked:
      if (flags & Flag.InstructionFetch) return Op.Fetch;
      if (flags & (Flag.Prefetch | Flag.PrefetchExclusive)) return Op.Prefetch;
      return flags & Flag.Locked ? Op.Atomic : Op.Load;
    case Command.Write:
      return flags & Flag.Locked ? NO_ACCESS : Op.Store;
    case Command.ReadExclusive:
    case Command.Upgrade:
      return flags & (Flag.Prefetch | Flag.PrefetchExclusive) ? Op.Prefetch : Op.Store;
    case Command.WritebackDirty:
    case Command.WriteClean:
    case Command.WriteLine:
    case Command.EarlierInvalidate:
    case Command.Invalidate:
    case Command.ConditionalUpgrade:
    case Command.StoreConditional:
      return Op.Store;
    case Command.SoftPrefetch:
    case Command.SoftPrefetchExclusive:
    case Command.HardPrefetch:
      return Op.Prefetch;
    case Command.LockedRead:
    case Command.Swap:
      return Op.Atomic;
    case Command.CleanShared:
      return Op.Clean;
    case Command.CleanInvalid:
      return Op.Flush;
    case Command.WritebackClean:
    case Command.CleanEvict:
    case Command.LockedWrite:
    case Command.MemoryFence:
    case Command.MemorySync:
      return NO_ACCESS;
    default:
      return UNKNOWN_COMMAND;
  }
}

/** The head of a packet's record, without its size; or NO_ACCESS or UNKNOWN_COMMAND. */
export function headOfPacket(command: Command, flags: number, hasPc: boolean): number {
  const op = opOf(command, flags);
  if (op < 0) return op;
  const hint = flags & Flag.Uncacheable ? Hint.Bypass : flags & Flag.EvictNext ? Hint.EvictMe : Hint.None;
  return op | (op < Op.Flush ? hint << Head.HintShift : 0) | (hasPc && op !== Op.Fetch ? Head.HasPc : 0);
}
