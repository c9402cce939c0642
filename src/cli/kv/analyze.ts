import type { Command } from 'commander';

export function addAnalyzeCommand(_kv: Command): void {}
