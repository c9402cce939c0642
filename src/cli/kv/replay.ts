import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseSpan } from '../../kv/analyze/span.js';
import { type Address, parseAddress } from '../../kv/replay/address.js';
import type { ReplayOptions } from '../../kv/replay/replay.js';
import { MICROSECONDS } from '../../kv/requests.js';
import { countFrom } from '../options.js';
import { emit, jsonOption } from '../output.js';
import { addFillOptions, addInput, type InputOptions, warmupOption, withRequests } from './input.js';

const MAX_PIPELINE = 65_536;
const MIN_TIMEOUT_SECONDS = 0.001;
const MAX_TIMEOUT_SECONDS = 86_400;

export function addReplayCommand(kv: Command): void {
  const command = kv
    .command('replay')
    .description('send a key-value workload to a memcached, whose items it overwrites and evicts')
    .requiredOption('--server <host:port>', 'the memcached to use', address)
    .addOption(
      new Option('--pipeline <count>', 'how many requests may be under way')
        .argParser(countFrom(1, MAX_PIPELINE))
        .default(64),
    )
    .addOption(new Option('--rate <count>', 'send so many requests a second').argParser(countFrom(1)))
    .addOption(
      new Option('--speed <factor>', "follow the trace's own times, so many times as fast")
        .argParser(factor)
        .conflicts('rate'),
    )
    .addOption(
      new Option('--timeout <time>', 'how long the server may stay silent: 500ms, 5s, or a number of seconds')
        .argParser(timeout)
        .default(10),
    )
    .addOption(warmupOption());
  addInput(addFillOptions(command)).addOption(jsonOption()).action(replay);
}

function address(text: string): Address {
  const parsed = parseAddress(text);
  if (!parsed) throw new InvalidArgumentError('Expected HOST:PORT, with an IPv6 address in brackets.');
  return parsed;
}

/** In seconds. */
function timeout(text: string): number {
  const span = parseSpan(/\d$/.test(text) ? `${text}s` : text);
  const seconds = span?.unit === 'microseconds' ? span.amount / MICROSECONDS : 0;
  if (seconds < MIN_TIMEOUT_SECONDS || seconds > MAX_TIMEOUT_SECONDS)
    throw new InvalidArgumentError('Expected a time from 1ms to 1d, such as 5s.');
  return seconds;
}

function factor(text: string): number {
  const value = Number(text);
  if (!(value > 0 && Number.isFinite(value))) throw new InvalidArgumentError('Expected a number above 0.');
  return value;
}

async function replay(path: string | undefined, options: InputOptions & ReplayOptions): Promise<void> {
  const [{ replayKv }, { formatKvReplay }] = await Promise.all([
    import('../../kv/replay/replay.js'),
    import('../../report/kv-replay.js'),
  ]);
  const result = await withRequests(path, options, (source) => replayKv(source, options));
  await emit(options.json, result, () => formatKvReplay(result));
}
