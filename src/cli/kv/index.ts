import type { Command } from 'commander';
import { addAnalyzeCommand } from './analyze.js';
import { addGenerateCommand } from './generate.js';
import { addReplayCommand } from './replay.js';
import { addSimulateCommand } from './simulate.js';

export function addKvCommands(program: Command): void {
  const kv = program.command('kv').description('generate, simulate, analyze and replay key-value workloads');
  addGenerateCommand(kv);
  addSimulateCommand(kv);
  addAnalyzeCommand(kv);
  addReplayCommand(kv);
}
