import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Capacity, parseCapacity } from '../../kv/capacity.js';
import { KV_POLICIES, type KvPolicy, SLAB_ORDERS } from '../../kv/policies/names.js';
import type { SimulateOptions } from '../../kv/simulate.js';
import { countFrom, itemsWithRanges, listOf } from '../options.js';
import { emit, jsonOption } from '../output.js';
import { addFillOptions, addInput, choice, type InputOptions, warmupOption, withRequests } from './input.js';

interface Options extends InputOptions, Omit<SimulateOptions, 'policies' | 'capacities'> {
  readonly policy?: readonly KvPolicy[];
  readonly capacity?: readonly Capacity[];
}

export function addSimulateCommand(kv: Command): void {
  const command = kv
    .command('simulate')
    .description('run a key-value cache with several policies and capacities')
    .addOption(
      new Option('--policy <names>', `any of ${KV_POLICIES.join(', ')} (default: lru)`).argParser(
        listOf((text) => choice(text, KV_POLICIES)),
      ),
    )
    .addOption(
      new Option(
        '--capacity <amounts>',
        'bytes with a unit (64MiB) or a bare number of objects; 64KiB..1MiB doubles',
      ).argParser((text, earlier: Capacity[] = []) => [...earlier, ...itemsWithRanges(text).map(capacity)]),
    )
    .addOption(warmupOption());
  addFillOptions(command)
    .option('--no-causes', 'do not split the misses by cause, which takes a temporary file')
    .addOption(
      new Option('--lirs-stack <factor>', "limit LIRS's stack to so many entries a cached object").argParser(
        countFrom(1),
      ),
    );
  command.addOption(
    new Option('--memcached-lru <order>', 'the order within a slab class (default: segmented)').choices(
      SLAB_ORDERS,
    ),
  );
  addInput(command).addOption(jsonOption()).action(simulate);
}

function capacity(text: string): Capacity {
  const parsed = parseCapacity(text);
  if (!parsed)
    throw new InvalidArgumentError('Expected bytes with a unit, such as 64MiB, or objects, such as 1000.');
  return parsed;
}

async function simulate(path: string | undefined, options: Options): Promise<void> {
  const [{ simulateKv }, { formatKvResult }] = await Promise.all([
    import('../../kv/simulate.js'),
    import('../../report/kv-simulation.js'),
  ]);
  const result = await withRequests(path, options, (source) =>
    simulateKv(source, { ...options, policies: options.policy, capacities: options.capacity }),
  );
  await emit(options.json, result, () => formatKvResult(result));
}
