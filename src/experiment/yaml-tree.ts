import { type Alias, isAlias, isMap, isScalar, isSeq, type ParsedNode, type YAMLMap } from 'yaml';
import { type Path, quote } from '../support/values.js';
import { growthGuard, mappingOf, type Origin, refusal, type Tree } from './tree.js';
import { parseYaml } from './yaml-document.js';

const MAX_ALIASES = 256;
const MERGE_KEY = '<<';
const WHOLE = /^(0x[\da-f]+|\d+)$/i;
const UNDECODABLE = '\ufffd';

/** Reads YAML or JSON. Undefined where the text holds no value. */
export function treeFromYaml(text: string, originOfLine: (line: number) => Origin): Tree | undefined {
  const { document, lineAt } = parseYaml(text, originOfLine);
  const originOf = (node: ParsedNode): Origin => originOfLine(lineAt(node.range[0]));
  const guard = growthGuard();
  const anchored = new Map<Alias, ParsedNode>();

  function follow(alias: Alias, origin: Origin, path: Path): ParsedNode {
    const target = anchored.get(alias) ?? (alias.resolve(document) as ParsedNode | undefined);
    if (!target) throw refusal(origin, path, `found *${alias.source}, expected an earlier &${alias.source}`);
    anchored.set(alias, target);
    if (anchored.size > MAX_ALIASES) {
      throw refusal(origin, [], `found too many aliases, expected at most ${MAX_ALIASES}`);
    }
    return target;
  }

  function convert(node: ParsedNode | null, origin: Origin, path: Path, depth: number): Tree {
    guard(origin, depth);
    if (isAlias(node)) return convert(follow(node, origin, path), origin, path, depth);
    if (isMap(node)) return convertMapping(node, origin, path, depth);
    if (isSeq(node)) {
      const items = node.items.map((item, at) => convert(item, originOf(item), [...path, at], depth + 1));
      return { kind: 'list', origin, items };
    }
    // YAML reads a forgotten value as null, which would quietly bring back a default.
    if (node === null || isBlank(node)) {
      throw refusal(origin, path, 'found nothing, expected a value, or null to remove the key');
    }
    if (typeof node.value === 'string' && node.value.includes(UNDECODABLE)) {
      throw refusal(origin, path, `found ${quote(node.value)}, expected text in UTF-8 or UTF-16`);
    }
    // A double cannot hold every 64-bit address, so such a number stays as it was written.
    const isRounded =
      typeof node.value === 'number' && node.value > Number.MAX_SAFE_INTEGER && WHOLE.test(node.source);
    return { kind: 'scalar', origin, value: isRounded ? node.source : node.value };
  }

  function convertMapping(node: YAMLMap.Parsed, origin: Origin, path: Path, depth: number): Tree {
    const entries = new Map<string, Tree>();
    const lines = new Map<string, number>();
    for (const { key, value } of node.items) {
      if (!isScalar(key)) throw refusal(origin, path, 'found a key that is not a name, expected a name');
      const name = key.source;
      if (lines.has(name)) {
        const problem = `found the key ${quote(name)} again after line ${lines.get(name)}, expected it once`;
        throw refusal(originOf(key), path, problem);
      }
      lines.set(name, lineAt(key.range[0]));
      const item = convert(value, originOf(key), [...path, name], depth + 1);
      if (name === MERGE_KEY) addMissingEntries(entries, item, path);
      else entries.set(name, item);
    }
    return mappingOf(origin, entries);
  }

  const root = document.contents;
  return root === null || isBlank(root) ? undefined : convert(root, originOf(root), [], 0);
}

function isBlank(node: ParsedNode): boolean {
  return isScalar(node) && node.value === null && node.source === '';
}

function addMissingEntries(entries: Map<string, Tree>, merged: Tree, path: Path): void {
  for (const source of merged.kind === 'list' ? merged.items : [merged]) {
    if (source.kind !== 'mapping') {
      throw refusal(merged.origin, path, `found a ${source.kind} after ${MERGE_KEY}, expected a mapping`);
    }
    for (const [key, item] of source.entries) if (!entries.has(key)) entries.set(key, item);
  }
}
