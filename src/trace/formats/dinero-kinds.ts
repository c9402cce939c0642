import { Op } from '../batch.js';

/** Dinero's access kinds by number. Kind 3 is a read that triggers no prefetch there, and a load here. */
export const DINERO_OPS: readonly Op[] = [Op.Load, Op.Store, Op.Fetch, Op.Load, Op.Clean, Op.Discard];

/** The same kinds as the letters of extended din. */
export const DINERO_LETTERS = 'rwimcv';

/** Offsets in a binary record. */
export const enum DineroField {
  Address = 0,
  Size = 4,
  Kind = 6,
  End = 8,
}

export function isDineroRecord(view: DataView, at: number): boolean {
  const kind = view.getUint8(at + DineroField.Kind);
  const size = view.getUint16(at + DineroField.Size, true);
  return kind < DINERO_OPS.length && (size > 0 || DINERO_OPS[kind] >= Op.Flush);
}
