import type { Command } from 'commander';

export function addCorunCommand(_locality: Command): void {}
