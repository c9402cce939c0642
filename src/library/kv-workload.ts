import { assign, parseAssignment } from '../experiment/assignment.js';
import { type Origin, type Tree, treeFromPlain } from '../experiment/tree.js';
import { Written } from '../experiment/written.js';
import { treeFromYaml } from '../experiment/yaml-tree.js';
import type { WrittenFormat } from '../kv/formats/names.js';
import { generateRequests } from '../kv/generate/generate.js';
import { resolveWorkload } from '../kv/generate/resolve.js';
import { WORKLOAD_KEYS } from '../kv/generate/schema.js';
import { Tally } from '../kv/generate/tally.js';
import type { Workload } from '../kv/generate/workload.js';
import type { RequestSource } from '../kv/requests.js';
import { writeRequests } from '../kv/write.js';
import { InputError } from '../support/errors.js';
import { field, section, whole } from '../support/fields.js';
import { readTextFile } from '../support/text-file.js';
import { isPlainObject, type Path, quote } from '../support/values.js';

/** The options that describe a generated workload. Each is undefined unless it was given. */
export interface WorkloadOptions {
  readonly pool?: string;
  readonly requests?: number;
  readonly keys?: number;
  readonly prefill?: boolean;
  readonly startHour?: number;
  readonly seed?: number;
  readonly set?: readonly string[];
}

/** A YAML file of a workload's parameters, or the same keys as an object. */
export type WorkloadInput = string | Readonly<Record<string, unknown>>;

type SeededWorkload = Workload & { readonly seed: number };

export interface KvSummary extends ReturnType<Tally['totals']> {
  readonly version: typeof KV_SUMMARY_VERSION;
  readonly parameters: SeededWorkload;
}

const KV_SUMMARY_VERSION = 1;
const MAX_FILE_BYTES = 1024 * 1024;

const FILE = section(
  { ...WORKLOAD_KEYS, seed: field(whole(0, 2 ** 32 - 1), 'Seeds every random choice').optional() },
  'The parameters of a key-value workload',
);

export async function openGenerated(
  input: WorkloadInput | undefined,
  options: WorkloadOptions = {},
): Promise<RequestSource> {
  const { seed, ...workload } = await readWorkload(input, options);
  return generateRequests(workload, seed);
}

export async function writeWorkload(
  out: string,
  parameters: SeededWorkload,
  format: WrittenFormat | undefined,
): Promise<KvSummary> {
  const tally = new Tally();
  await writeRequests(out, tally.watch(generateRequests(parameters, parameters.seed)), format);
  return { version: KV_SUMMARY_VERSION, ...tally.totals(), parameters };
}

/** The options override the file, and `--set` overrides both. */
export async function readWorkload(
  input: WorkloadInput | undefined,
  { pool, requests, keys, prefill, startHour, seed, set = [] }: WorkloadOptions = {},
): Promise<SeededWorkload> {
  const at = (place: string | undefined, layer: number): Origin => ({ place, directory: '.', layer });
  if (input !== undefined && typeof input !== 'string' && !isPlainObject(input)) {
    throw new InputError(`found ${quote(input)}, expected a file or the parameters of a workload`);
  }
  let tree = typeof input === 'string' ? await readTree(input) : treeFromPlain(input ?? {}, at(undefined, 0));
  const flags: [flag: string, key: Path, value: unknown][] = [
    ['--pool', ['pool'], pool],
    ['--requests', ['requests'], requests],
    ['--keys', ['keys'], keys],
    ['--prefill', ['prefill'], prefill],
    ['--start-hour', ['hourly', 'start'], startHour],
    ['--seed', ['seed'], seed],
  ];
  for (const [flag, key, value] of flags) {
    if (value !== undefined) tree = assign(tree, key, treeFromPlain(value, at(flag, 1)));
  }
  for (const argument of set) {
    const { key, value } = parseAssignment(argument, at(`--set ${argument}`, 1));
    tree = assign(tree, key, value);
  }
  const written = new Written(tree);
  const parsed = written.parse(FILE, []);
  return { ...resolveWorkload(parsed, written), seed: parsed.seed ?? 1 };
}

async function readTree(file: string): Promise<Tree> {
  const text = await readTextFile(file, file, MAX_FILE_BYTES);
  const tree = treeFromYaml(text, (line) => ({ place: `${file}:${line}`, directory: '.', layer: 0 }));
  if (tree?.kind === 'mapping') return tree;
  const found = tree === undefined ? 'nothing' : 'no mapping';
  throw new InputError(`${file}: found ${found}, expected the parameters of a workload, such as "pool: etc"`);
}
