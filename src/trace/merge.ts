import { Batch } from './batch.js';
import { copyRecord } from './records.js';
import type { AccessSource, BatchStream } from './source.js';

const BATCH_RECORDS = 4096;
const ALL_THREADS = 2 ** 31 - 1;

/** The files of one program as one source, with its threads numbered from 0. They take turns of a record a thread. */
export async function mergeSources(sources: readonly AccessSource[]): Promise<AccessSource> {
  if (sources.length === 1) return sources[0];
  let count = 0;
  const numbers: ReadonlyMap<number, number>[] = [];
  for (const source of sources) {
    numbers.push(new Map((await source.threads(ALL_THREADS)).map((thread) => [thread, count++])));
  }
  return {
    name: sources.map(({ name }) => name).join(', '),
    repeatable: sources.every(({ repeatable }) => repeatable),
    threads: async () => Array.from({ length: count }, (_, thread) => thread),
    inOrder: () => interleave(sources.map((source, index) => new Part(source.inOrder(), numbers[index]))),
    byThread: () =>
      sources.flatMap((source, index) =>
        source.byThread().map((stream) => interleave([new Part(stream, numbers[index])])),
      ),
    close: async () => void (await Promise.all(sources.map((source) => source.close()))),
  };
}

class Part {
  batch = new Batch(0);
  cursor = 0;

  constructor(
    readonly stream: BatchStream,
    readonly numbers: ReadonlyMap<number, number>,
  ) {}
}

function interleave(parts: readonly Part[]): BatchStream {
  const live = [...parts];
  const merged = new Batch(BATCH_RECORDS);
  let turn = 0;
  let taken = 0;
  return {
    async next() {
      merged.length = 0;
      while (live.length > 0 && merged.length < merged.capacity) {
        const part = live[turn];
        if (part.cursor === part.batch.length) {
          const batch = await part.stream.next();
          if (batch === undefined) {
            live.splice(turn, 1);
            turn = turn === live.length ? 0 : turn;
            taken = 0;
            continue;
          }
          part.batch = batch;
          part.cursor = 0;
        }
        copyRecord(part.batch, part.cursor, merged);
        merged.threads[merged.length - 1] = part.numbers.get(part.batch.threads[part.cursor++]) as number;
        if (++taken < part.numbers.size) continue;
        taken = 0;
        turn = (turn + 1) % live.length;
      }
      return merged.length === 0 ? undefined : merged;
    },
    close: async () => void (await Promise.all(parts.map(({ stream }) => stream.close()))),
  };
}
