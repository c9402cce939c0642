import type { Command } from 'commander';

export function addReplayCommand(_kv: Command): void {}
