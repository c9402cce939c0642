import type { Command } from 'commander';

export function addHintsCommand(_locality: Command): void {}
