import { assign, parseAssignment } from '../../experiment/assignment.js';
import { mappingOf, type Origin, type Tree, treeFromPlain } from '../../experiment/tree.js';
import { Written } from '../../experiment/written.js';
import { treeFromYaml } from '../../experiment/yaml-tree.js';
import { resolveWorkload } from '../../kv/generate/resolve.js';
import { WORKLOAD_KEYS } from '../../kv/generate/schema.js';
import type { Workload } from '../../kv/generate/workload.js';
import { InputError } from '../../support/errors.js';
import { field, section, whole } from '../../support/fields.js';
import { readTextFile } from '../../support/text-file.js';
import type { Path } from '../../support/values.js';
import type { WorkloadOptions } from './workload-options.js';

const MAX_FILE_BYTES = 1024 * 1024;

const FILE = section(
  { ...WORKLOAD_KEYS, seed: field(whole(0, 2 ** 32 - 1), 'Seeds every random choice').optional() },
  'The parameters of a key-value workload',
);

/** The options override the file, and `--set` overrides both. */
export async function readWorkload(
  file: string | undefined,
  { pool, requests, keys, prefill, startHour, seed, set = [] }: WorkloadOptions,
): Promise<Workload & { readonly seed: number }> {
  const at = (place: string | undefined, layer: number): Origin => ({ place, directory: '.', layer });
  let tree = file === undefined ? mappingOf(at(undefined, 0), []) : await readTree(file);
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
