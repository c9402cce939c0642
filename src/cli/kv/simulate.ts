import type { Command } from 'commander';

export function addSimulateCommand(_kv: Command): void {}
