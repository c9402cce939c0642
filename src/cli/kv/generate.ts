import type { Command } from 'commander';

export function addGenerateCommand(_kv: Command): void {}
