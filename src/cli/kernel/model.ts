import type { Command } from 'commander';

export function addModelCommand(_kernel: Command): void {}
