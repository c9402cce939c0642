import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { openRequests } from '../../src/kv/open.js';
import type { KvPolicy } from '../../src/kv/policies/names.js';
import { type SimulateOptions, simulateKv } from '../../src/kv/simulate.js';
import type { KvRow } from '../../src/kv/store/result.js';
import type { Check, Comparison } from './check.js';
import { atLeast, readReference } from './reference-text.js';

/** Seven traces at three capacities with nine policies; four traces at two. */
const LIRS_CASES = 189;
const BYTE_CASES = 8;

type Case = Readonly<Record<string, string>>;

function readCases(folder: string): Case[] {
  return parse(readReference(folder, 'expected.csv'), { columns: true });
}

async function simulateCase(path: string, { policy }: Case, options: SimulateOptions): Promise<KvRow> {
  const name = policy === 'Belady' ? 'opt' : (policy.toLowerCase() as KvPolicy);
  const source = await openRequests(path);
  try {
    return (await simulateKv(source, { ...options, policies: [name] })).rows[0];
  } finally {
    await source.close();
  }
}

async function* objectChecks(reference: string): AsyncIterable<Check> {
  const folder = join(reference, 'lirs');
  const cases = readCases(folder).filter(
    ({ policy, source }) => policy !== 'LIRS' || source.startsWith('author'),
  );
  for (const each of atLeast(LIRS_CASES, 'cases', cases)) {
    const capacities = [{ amount: Number(each.cache_objects), unit: 'objects' } as const];
    const row = await simulateCase(join(folder, `${each.trace}.trace.gz`), each, { capacities });
    const name = `${each.trace}, ${each.policy}, ${each.cache_objects} objects`;
    if (row.requests !== Number(each.requests)) {
      yield { name: `${name}: requests`, expected: Number(each.requests), found: row.requests };
    }
    yield { name: `${name}: misses`, expected: Number(each.misses), found: row.misses };
  }
}

async function* byteChecks(reference: string): AsyncIterable<Check> {
  const folder = join(reference, 'kv');
  for (const each of atLeast(BYTE_CASES, 'cases', readCases(folder))) {
    const capacities = [{ amount: Number(each.cache_bytes), unit: 'bytes' } as const];
    const row = await simulateCase(join(folder, each.trace), each, { capacities, ignoreOps: true });
    const name = `${each.trace}, ${each.cache_bytes} B`;
    yield { name: `${name}: requests`, expected: Number(each.requests), found: row.requests };
    yield { name: `${name}: misses`, expected: Number(each.misses), found: row.misses };
    yield { name: `${name}: bytes`, expected: Number(each.request_bytes), found: row.requestBytes };
    yield { name: `${name}: bytes missed`, expected: Number(each.miss_bytes), found: row.missBytes };
  }
}

export const kvComparisons: readonly Comparison[] = [
  { title: "Key-value policies on the LIRS paper's traces: libCacheSim and lirs.c", checks: objectChecks },
  { title: 'Key-value formats under LRU by bytes: libCacheSim', checks: byteChecks },
];
