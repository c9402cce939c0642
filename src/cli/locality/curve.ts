import type { Command } from 'commander';

export function addCurveCommand(_locality: Command): void {}
