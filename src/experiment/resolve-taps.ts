import { oneOf } from '../support/nearest.js';
import { pathsIn, quote } from '../support/values.js';
import type { Experiment, TapSpec } from './experiment.js';
import { CACHES } from './keys.js';
import type { Written } from './written.js';

const NO_TRACE = /^-$|\.(ya?ml|json|html|csv|c|m?[jt]s)$/i;

export function resolveTaps(
  taps: readonly TapSpec[],
  rest: Experiment,
  written: Written,
): TapSpec[] | undefined {
  const caches = Object.keys(rest.machine.caches);
  const used = new Set(pathsIn(rest));
  const resolved = taps.map(({ cache: name, stream, out }, index) => {
    const cache = caches.includes(name)
      ? name
      : caches.find((each) => each.toLowerCase() === name.toLowerCase());
    if (cache === undefined) {
      const problem = `found ${quote(name)}, expected ${oneOf(name, caches)}`;
      throw written.refuse(['taps', index, 'cache'], problem, [[...CACHES, name]]);
    }
    const key = ['taps', index, 'out'];
    const path = written.absolute(key, out);
    if (NO_TRACE.test(out))
      throw written.refuse(key, `found ${quote(out)}, expected a trace, such as ${cache}.swt`);
    if (used.has(path)) {
      throw written.refuse(key, `found ${out}, which the experiment also uses; expected a file of its own`);
    }
    used.add(path);
    return { cache, stream, out: path };
  });
  return resolved.length === 0 ? undefined : resolved;
}
