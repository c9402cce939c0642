import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { shippedKernels } from '../kernel/locate.js';
import { assign, parseAssignment } from './assignment.js';
import { childOf, type Origin, type Tree, treeFromPlain } from './tree.js';

const FILE_ARGUMENT = /^(.+?\.c)(?::(.*))?$/s;
const NAME_ARGUMENT = /^([a-z][a-z\d-]*)(?::(.*))?$/is;
const BETWEEN_SETTINGS = /,(?=\s*[\w.]+=)/;

/**
 * The program that an argument names in place of a trace: `zipf:size=1MiB,accesses=1M`, `my.c:N=512` or, for a
 * shipped kernel, `gemm:N=512`. Undefined for a trace. A file of exactly that name comes first.
 */
export async function computedProgramOf(argument: string, origin: Origin): Promise<Tree | undefined> {
  if (!argument.endsWith('.c') && existsSync(resolve(origin.directory, argument))) return undefined;
  const [, name, settings] = FILE_ARGUMENT.exec(argument) ?? NAME_ARGUMENT.exec(argument) ?? [];
  if (name === undefined) return undefined;
  const isKernel = name.endsWith('.c') || shippedKernels().includes(name);
  const { GENERATORS, KERNEL } = await import('./generators.js');
  const isKnown = GENERATORS.some((each) => each.name === name.toLowerCase());
  if (!isKernel && !isKnown && !settings?.includes('=')) return undefined;
  let program = treeFromPlain(isKernel ? { kernel: name } : { generator: name }, origin);
  for (const setting of settings ? settings.split(BETWEEN_SETTINGS) : []) {
    const isMacro = isKernel && !Object.hasOwn(KERNEL.keys, setting.trim().split(/[.=]/)[0]);
    const { key, value } = parseAssignment(isMacro ? `define.${setting.trim()}` : setting, origin);
    program = assign(program, key, value);
  }
  return program;
}

/** The experiment with each string in its `workload`, or in place of it, taken as `--trace` takes it. */
export async function spellOutPrograms(root: Tree): Promise<Tree> {
  const workload = childOf(root, 'workload');
  if (workload === undefined) return root;
  const written = workload.kind === 'list' ? workload.items : [workload];
  const textOf = (item: Tree): string | undefined =>
    item.kind === 'scalar' && typeof item.value === 'string' ? item.value : undefined;
  if (written.every((item) => textOf(item) === undefined)) return root;
  const items = await Promise.all(
    written.map(async (item) => {
      const trace = textOf(item);
      if (trace === undefined) return item;
      return (await computedProgramOf(trace, item.origin)) ?? treeFromPlain({ trace }, item.origin);
    }),
  );
  return assign(root, ['workload'], { kind: 'list', origin: workload.origin, items });
}
