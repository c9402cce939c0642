import type { Command } from 'commander';
import { addModelCommand } from './model.js';
import { addOptimizeCommand } from './optimize.js';

export function addKernelCommands(program: Command): void {
  const kernel = program.command('kernel').description('count and cut the misses of loop nests in C');
  addModelCommand(kernel);
  addOptimizeCommand(kernel);
}
