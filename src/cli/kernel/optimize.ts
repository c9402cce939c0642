import type { Command } from 'commander';

export function addOptimizeCommand(_kernel: Command): void {}
