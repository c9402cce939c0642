import type { Command } from 'commander';

export function addGenerateCommand(_trace: Command): void {}
