import type { Command } from 'commander';

export function addPredictCommand(_locality: Command): void {}
