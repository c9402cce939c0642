import { InputError } from '../../support/errors.js';
import { isPlainObject } from '../../support/values.js';

/** Each command's JSON, by keys that no run, no sweep and no earlier entry has together. */
const OTHER_RESULTS = [
  { command: 'locality curve', keys: ['methods', 'rows'], draws: true },
  { command: 'locality bound', keys: ['word', 'rows'], draws: true },
  { command: 'locality hints', keys: ['rules', 'rows'], draws: true },
  { command: 'locality corun', keys: ['model', 'rows'], draws: true },
  { command: 'locality predict', keys: ['patterns', 'rows'], draws: true },
  { command: 'locality corun --save', keys: ['kind', 'programs'], draws: true },
  { command: 'locality predict --save', keys: ['kind', 'runs'], draws: true },
  { command: 'kv analyze', keys: ['popularity', 'reuse'], draws: true },
  { command: 'kv simulate', keys: ['fill', 'rows'], draws: false },
  { command: 'kv replay', keys: ['fill', 'server'], draws: false },
  { command: 'kv generate', keys: ['parameters', 'requests'], draws: false },
  { command: 'kernel model', keys: ['arrays', 'references'], draws: false },
  { command: 'kernel optimize', keys: ['fusions', 'source'], draws: false },
  { command: 'trace info', keys: ['footprint', 'byThread'], draws: false },
];

/** Refuses what another command wrote, and says where its page comes from. */
export function refuseOtherResult(content: unknown, file: string): void {
  if (!isPlainObject(content)) return;
  const other = OTHER_RESULTS.find(({ keys }) => keys.every((key) => Object.hasOwn(content, key)));
  if (other === undefined) return;
  const advice = other.draws ? 'that command draws its own page with --html' : 'no command draws it';
  throw new InputError(
    `${file}: found what setway ${other.command} writes, expected a run's result or a sweep's; ${advice}`,
  );
}
