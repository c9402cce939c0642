import type { Command } from 'commander';
import { addBoundCommand } from './bound.js';
import { addCorunCommand } from './corun.js';
import { addCurveCommand } from './curve.js';
import { addHintsCommand } from './hints.js';
import { addPredictCommand } from './predict.js';

export function addLocalityCommands(program: Command): void {
  const locality = program.command('locality').description('say what any cache could do with a workload');
  addCurveCommand(locality);
  addBoundCommand(locality);
  addHintsCommand(locality);
  addCorunCommand(locality);
  addPredictCommand(locality);
}
