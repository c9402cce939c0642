import { expect, test } from 'vitest';
import { InputError, kernelModel, loadExperiment, localityCurve, simulate } from '../../src/index.js';

test.each([
  [() => loadExperiment('teaching', { trace: 'zipf' }), /^loadExperiment: .*"trace".*choice is traces$/],
  [
    () => loadExperiment('teaching', { traces: 'zipf' }),
    /^loadExperiment: traces: found "zipf", expected a list/,
  ],
  [() => loadExperiment('teaching', { set: { mode: 'functional' } }), /^loadExperiment: set: .*a list/],
  [() => loadExperiment('teaching', { set: 'mode=functional' }), /^loadExperiment: set: .*a list/],
  [() => loadExperiment('teaching', { set: [1] }), /^loadExperiment: set: .*a list/],
  [() => loadExperiment('teaching', { format: 1 }), /^loadExperiment: format: found 1/],
  [() => loadExperiment('teaching', ['mode=functional']), /^loadExperiment: .*a mapping with set/],
  [() => loadExperiment({ extends: 'teaching' }), /^loadExperiment: .*a file or a preset/],
  [
    () => simulate('teaching', { set: ['mode=functional'] }),
    /^simulate: .*"set", expected onProgress or signal/,
  ],
  [() => simulate('teaching', { onProgress: true }), /^simulate: onProgress: found true/],
  [
    () => localityCurve('zipf', { signal: new AbortController() }),
    /^localityCurve: signal: .*an AbortSignal/,
  ],
  [() => kernelModel('gemm', { signal: AbortSignal.abort() }), /^kernelModel: .*"signal"/],
])('a bad option is refused by name: %#', async (call, message) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
