import type { Command } from 'commander';

export function addBoundCommand(_locality: Command): void {}
