import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addCorunCommand } from '../../../src/cli/locality/corun.js';
import { addPredictCommand } from '../../../src/cli/locality/predict.js';
import { loads } from '../../support.js';
import { cycle } from '../footprint/support.js';
import { scratch } from './support.js';

const file = scratch();
const [short, long] = [48, 96].map((lines) => file(`${lines}.trace`, loads(cycle(lines, 10 * lines))));

/** What the command prints, with the padding of its tables taken out. */
async function locality(...args) {
  const program = new Command().exitOverride();
  addCorunCommand(program);
  addPredictCommand(program);
  let printed = '';
  const write = vi.spyOn(process.stdout, 'write').mockImplementation((text) => {
    printed += text;
    return true;
  });
  onTestFinished(() => write.mockRestore());
  await program.parseAsync(args, { from: 'user' });
  return printed.replace(/ +/g, ' ');
}

test('corun prints the same table from saved profiles', async () => {
  const table = await locality('corun', short, long, '--sizes', '4KiB', '--save', file('both.json'));
  expect(table).toContain('4 KiB 48.trace 10.00% 100.00% 2 KiB 10.00% 3 KiB\n');
  expect(table).toContain('all 55.00% 100.00% 55.00%');
  expect(await locality('corun', file('both.json'), '--sizes', '4KiB')).toBe(table);
});

test('predict prints the same table from a saved model', async () => {
  const question = ['--sizes', '8KiB,1MiB', '--data-sizes', '64KiB'];
  const table = await locality('predict', short, long, ...question, '--save', file('model.json'));
  expect(table).toContain('64 KiB 100.00% 10.00%');
  expect(await locality('predict', file('model.json'), ...question)).toBe(table);
  expect(JSON.parse(await locality('predict', file('model.json'), '--json'))).not.toHaveProperty('model');
});

test('no output replaces an input or another output', async () => {
  const text = readFileSync('test/fixtures/profiles/version-1.json', 'utf8');
  const saved = file('kept.json', text);
  const named = file('named.html', loads('AA'));
  const experiment = file('one.yaml', 'extends: desktop\nworkload: [{ trace: named.html }]');
  await expect(locality('corun', saved, short, '--save', saved)).rejects.toThrow('also uses');
  await expect(locality('corun', '--json', saved, short)).rejects.toThrow('holds an input');
  await expect(locality('corun', experiment, '--html', named)).rejects.toThrow('also uses');
  await expect(locality('corun', short, '--save', file('a.json'), '--json', file('a.json'))).rejects.toThrow(
    'also uses',
  );
  await expect(locality('corun', short, '--save', long)).rejects.toThrow('ends in .json');
  expect(readFileSync(saved, 'utf8')).toBe(text);
});
