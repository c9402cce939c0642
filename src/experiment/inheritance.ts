import { realpath, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { oneOf } from '../support/nearest.js';
import { readTextFile } from '../support/text-file.js';
import { type Path, quote } from '../support/values.js';
import { displayName } from './display-name.js';
import { merge } from './merge.js';
import { presetFile, presetNames } from './presets.js';
import { respell } from './spelling.js';
import { type Origin, plainFromTree, refusal, type Tree, withoutKey } from './tree.js';
import { treeFromYaml } from './yaml-tree.js';

const MAX_FILE_BYTES = 1024 * 1024;
const MAX_CHAIN = 16;

interface ExperimentFile {
  readonly name: string;
  /** The same for every link to the file. */
  readonly identity: string;
}

/** A file or preset, merged over all that it extends. It lies one layer below `referrer`, which names it. */
export async function readExperimentFile(
  fileOrPreset: string,
  referrer: Origin,
  chain: readonly ExperimentFile[] = [],
  key: Path = [],
): Promise<Tree> {
  const path = await findFile(fileOrPreset, referrer, key);
  const name = displayName(path);
  const identity = await realpath(path).catch(() => path);
  const extended = [...chain, { name, identity }];
  if (chain.some((file) => file.identity === identity)) {
    const cycle = extended.map((file) => file.name).join(' -> ');
    throw refusal(referrer, key, `found the cycle ${cycle}, expected a chain that ends`);
  }
  if (extended.length > MAX_CHAIN) {
    throw refusal(referrer, key, `found a chain of ${extended.length} files, expected at most ${MAX_CHAIN}`);
  }
  const originOfLine = (line: number): Origin => ({
    place: `${name}:${line}`,
    directory: dirname(path),
    layer: referrer.layer - 1,
  });
  const tree = treeFromYaml(await readTextFile(path, name, MAX_FILE_BYTES), originOfLine);
  if (!tree) throw refusal(originOfLine(1), [], 'found an empty file, expected machine or extends');
  return inherit(respell(tree), extended);
}

/** `tree` merged over what its `extends` names, and without that key. */
export async function inherit(tree: Tree, chain: readonly ExperimentFile[] = []): Promise<Tree> {
  if (tree.kind !== 'mapping') {
    const found = quote(plainFromTree(tree));
    throw refusal(
      tree.origin,
      [],
      `found ${found}, expected an experiment: a mapping with machine or extends`,
    );
  }
  const own = withoutKey(tree, 'extends');
  const reference = tree.entries.get('extends');
  const parent = plainFromTree(reference);
  if (!reference || parent === null) return merge(undefined, own);
  if (typeof parent !== 'string') {
    throw refusal(reference.origin, ['extends'], `found ${quote(parent)}, expected a preset or a file`);
  }
  const base = await readExperimentFile(parent, reference.origin, chain, ['extends']);
  // Axes mean something only together, so a sweep is replaced whole.
  return { ...merge(own.entries.has('sweep') ? withoutKey(base, 'sweep') : base, own), origin: tree.origin };
}

async function findFile(fileOrPreset: string, referrer: Origin, key: Path): Promise<string> {
  const path = resolve(referrer.directory, fileOrPreset);
  const status = await stat(path).catch(() => undefined);
  if (status && !status.isDirectory()) return path;
  const presets = presetNames();
  if (presets.includes(fileOrPreset.toLowerCase())) return presetFile(fileOrPreset.toLowerCase());
  const found = `${status ? 'a directory at' : 'no file'} ${displayName(path)}`;
  throw refusal(
    referrer,
    key,
    `found ${found}, expected a file or a preset: ${oneOf(fileOrPreset, presets)}`,
  );
}
