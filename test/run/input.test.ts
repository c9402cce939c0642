import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openInput, withSource } from '../../src/run/input.js';
import { directoryWith } from '../experiment/helpers.js';
import { loads } from '../support.js';

async function recordsOf(source) {
  const records = [];
  const stream = source.inOrder();
  for (let batch = await stream.next(); batch; batch = await stream.next())
    for (let at = 0; at < batch.length; at++) records.push(`${batch.threads[at]}:${batch.low[at] / 64}`);
  return records.join(' ');
}

it("reads an experiment's program, with its files in turn, and keeps its programs apart", async () => {
  const folder = directoryWith({
    'a.trace': loads([1, 2, 3], '', 7),
    'b.trace': loads([4], '', 2) + loads([5, 6], '', 3),
    'one.yaml': 'extends: teaching\nworkload: [{ trace: [a.trace, b.trace] }]',
    'two.yaml': 'extends: teaching\nworkload: [{ trace: a.trace }, { trace: b.trace }]',
  });
  expect(await withSource(join(folder, 'one.yaml'), {}, recordsOf)).toBe('0:1 1:4 2:5 0:2 2:6 0:3');
  await expect(withSource(join(folder, 'two.yaml'), {}, recordsOf)).rejects.toThrow(
    /found 2 programs, expected one/,
  );
  const { sources, files, close } = await openInput(join(folder, 'two.yaml'));
  expect(await recordsOf(sources[1])).toBe('2:4 3:5 3:6');
  expect(files).toContain(join(folder, 'b.trace'));
  await close();
});

it('takes a generator as text or as an object, under a seed', async () => {
  const text = await withSource('uniform:size=1MiB,accesses=20', {}, recordsOf);
  expect(text.split(' ')).toHaveLength(20);
  expect(await withSource({ generator: 'uniform', size: '1MiB', accesses: 20 }, { seed: 1 }, recordsOf)).toBe(
    text,
  );
  expect(await withSource('uniform:size=1MiB,accesses=20', { seed: 2 }, recordsOf)).not.toBe(text);
});

it.each([
  ['unifrom:size=1MiB', /found "unifrom".*uniform/],
  ['uniform:sise=1MiB', /unknown key "sise".*size/],
  ['uniform:size', /expected KEY=VALUE/],
  ['nothing', /nothing: cannot be read/],
])('refuses %s', async (input, message) => {
  await expect(withSource(input, {}, recordsOf)).rejects.toThrow(message);
});
