import { field, filePath, section, type ValueKind } from '../support/fields.js';
import { readOptions } from '../support/options.js';
import { assign, parseAssignment } from './assignment.js';
import { spellOutPrograms } from './program-argument.js';
import { childOf, type Origin, refusal, type Tree, treeFromPlain } from './tree.js';

/** What the command line changes in an experiment. Paths are relative to the current directory. */
export interface Overrides {
  /** Each `KEY=VALUE`, with a dotted key and a YAML value. */
  readonly set?: readonly string[];
  /** In place of the workload, one program each. */
  readonly traces?: readonly string[];
  /** Of every trace in the workload. */
  readonly format?: string;
}

function texts(example: string): ValueKind<string[]> {
  return {
    expected: `a list of strings, such as ['${example}']`,
    jsonSchema: {},
    read: (written) =>
      Array.isArray(written) && written.every((each) => typeof each === 'string') ? written : undefined,
  };
}

/** The overrides that a script gave to the function `name`. */
export function readOverrides(name: string, overrides: unknown): Overrides {
  const keys = {
    set: field(texts('machine.cores=4'), '').optional(),
    traces: field(texts('zipf:size=1MiB'), '').optional(),
    format: field({ ...filePath, expected: 'the name of a format' }, '').optional(),
  };
  return readOptions(name, section(keys, ''), overrides);
}

/** `--trace` comes first and `--format` last, so that `--set` can adjust the programs of `--trace`. */
export async function applyOverrides(tree: Tree, overrides: Overrides, commandLine: Origin): Promise<Tree> {
  const { set = [], traces = [], format } = overrides;
  const at = (place: string): Origin => ({ ...commandLine, place });
  let result = tree;
  if (traces.length > 0) {
    const items = traces.map((trace) => treeFromPlain(trace, at(`--trace ${trace}`)));
    result = assign(result, ['workload'], { kind: 'list', origin: at('--trace'), items });
  }
  result = await spellOutPrograms(result);
  for (const argument of set) {
    const { key, value } = parseAssignment(argument, at(`--set ${argument}`));
    if (traces.length > 0 && key.join('.') === 'workload') {
      throw refusal(value.origin, [], 'found --trace as well, expected only one to replace the workload');
    }
    result = await spellOutPrograms(assign(result, key, value));
  }
  return format === undefined
    ? result
    : assignFormat(result, treeFromPlain(format, at(`--format ${format}`)));
}

function assignFormat(tree: Tree, format: Tree): Tree {
  const workload = childOf(tree, 'workload');
  const programs = workload?.kind === 'list' ? workload.items : [];
  const traced = programs.flatMap((program, index) => (childOf(program, 'trace') ? [index] : []));
  if (traced.length === 0)
    throw refusal(format.origin, [], 'found no trace to apply it to, expected a trace in the workload');
  return traced.reduce((result, index) => assign(result, ['workload', index, 'format'], format), tree);
}
