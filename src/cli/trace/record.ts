import type { Command } from 'commander';

export function addRecordCommand(_trace: Command): void {}
