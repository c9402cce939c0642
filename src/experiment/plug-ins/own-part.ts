import type { AnyPart, CacheShape, Options, PartContext } from '../../policies/part.js';
import type { Partition, PartitionPart } from '../../policies/partition/partition.js';
import { InputError } from '../../support/errors.js';
import { quote } from '../../support/values.js';
import type { PlugInKey } from '../part-kinds.js';
import { faultInDeclaration } from './declaration.js';
import { faultInInstance } from './instance.js';
import { PlugInModule } from './module.js';

/** The default export of the user's file. Rejects with an InputError. */
export async function partFromFile(key: PlugInKey, path: string): Promise<AnyPart<unknown>> {
  const module = await PlugInModule.load(path);
  const { name } = module;
  const exported = module.exports.default;
  const fault = faultInDeclaration(exported);
  if (fault !== undefined) throw new InputError(`${name}: default export: ${fault}`);
  return guarded(key, exported as AnyPart<unknown>, name, (thrown) => module.blame(thrown));
}

/** What a script's code throws stays as it is: the script has the stack. */
export function partFromScript(key: PlugInKey, value: unknown, name: string): AnyPart<unknown> {
  const fault = faultInDeclaration(value);
  if (fault !== undefined) throw new InputError(`${name}: ${fault}`);
  return guarded(key, value as AnyPart<unknown>, name, (thrown) => thrown);
}

/** Checks what the part makes, and then hands it over bare, so that its hooks cost what ours do. */
function guarded(
  key: PlugInKey,
  part: AnyPart<unknown>,
  name: string,
  blame: (thrown: unknown) => unknown,
): AnyPart<unknown> {
  const attempt = <T>(call: () => T): T => {
    try {
      return call();
    } catch (thrown) {
      throw blame(thrown);
    }
  };
  const refuse = (cache: CacheShape, options: Options): string | undefined => {
    const objection: unknown = attempt(() => part.refuse?.(cache, options));
    if (objection === undefined || typeof objection === 'string') return objection;
    throw new InputError(`${name}: refuse returned ${quote(objection)}, expected a reason or undefined`);
  };
  const create = (context: PartContext, options: Options): unknown => {
    // Adding to a counter that is not declared then throws, and is not lost.
    Object.seal(context.counters);
    const instance = attempt(() => part.create(context, options));
    const fault = faultInInstance(key, part, instance);
    if (fault !== undefined) throw new InputError(`${name}: in what create returned, ${fault}`);
    if (key === 'partition' && (part as PartitionPart).choosesSets)
      checkSets(instance as Partition, context, name);
    return instance;
  };
  return Object.create(part, { refuse: { value: refuse }, create: { value: create } });
}

/** The cache takes a set on trust, and one out of range would only look like a miss. */
function checkSets(partition: Partition, { sets }: CacheShape, name: string): void {
  const setOf = (partition.setOf as Required<Partition>['setOf']).bind(partition);
  partition.setOf = (lineLow, lineHigh, program) => {
    const set = setOf(lineLow, lineHigh, program);
    if ((set | 0) === set && set >= 0 && set < sets) return set;
    throw new InputError(`${name}: setOf returned ${quote(set)}, expected a set from 0 to ${sets - 1}`);
  };
}
