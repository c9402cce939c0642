import type { RequestBatch, RequestSource } from '../requests.js';
import { whileRepeatable } from '../sources.js';
import { NextUses } from './next-uses.js';

/** The source's batches, each with the next use of its keys. It reads the source twice. */
export function foresee(source: RequestSource): AsyncIterableIterator<readonly [RequestBatch, NextUses]> {
  return whileRepeatable(source, async function* (repeatable) {
    const uses = await NextUses.of(repeatable);
    try {
      for await (const batch of repeatable.batches()) {
        uses.advance(batch);
        yield [batch, uses] as const;
      }
    } finally {
      uses.close();
    }
  });
}
