import type { Command } from 'commander';
import { addConvertCommand } from './convert.js';
import { addGenerateCommand } from './generate.js';
import { addInfoCommand } from './info.js';
import { addRecordCommand } from './record.js';

export function addTraceCommands(program: Command): void {
  const trace = program.command('trace').description('inspect, convert, generate and record traces');
  addInfoCommand(trace);
  addConvertCommand(trace);
  addGenerateCommand(trace);
  addRecordCommand(trace);
}
