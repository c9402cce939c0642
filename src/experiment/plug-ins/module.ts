import { readFile } from 'node:fs/promises';
import { SourceMap, type SourceMapping } from 'node:module';
import { dirname, resolve } from 'node:path';
import { inspect } from 'node:util';
import { InputError } from '../../support/errors.js';
import { importModule } from '../../support/import-module.js';
import { alternatives } from '../../support/nearest.js';
import { displayName } from '../display-name.js';
import type { Bundle } from './bundle.js';

const latest = new Map<string, Promise<PlugInModule>>();
let modulesMade = 0;

/** The user's file, compiled and run. */
export class PlugInModule {
  exports: Readonly<Record<string, unknown>> = {};
  /** How the bundle's name ends in a stack trace, whether that goes by its URL or its sourceURL. */
  private readonly label = `setway-plug-in-${++modulesMade}`;

  private constructor(
    readonly path: string,
    private readonly bundle: Bundle,
  ) {}

  /** The same module as last time, unless one of its files has changed. Rejects with an InputError. */
  static load(path: string): Promise<PlugInModule> {
    const renew = async (earlier: Promise<PlugInModule> | undefined): Promise<PlugInModule> => {
      const known = await earlier?.catch(() => undefined);
      if (known !== undefined && (await known.isCurrent())) return known;
      const { bundle } = await import('./bundle.js');
      return new PlugInModule(path, await bundle(path)).run();
    };
    const loading = renew(latest.get(path));
    latest.set(path, loading);
    return loading;
  }

  /** What messages call it. */
  get name(): string {
    return displayName(this.path);
  }

  /** The file and all that it imports. */
  get files(): string[] {
    return [...new Set([this.path, ...this.bundle.files.keys()])];
  }

  /** The innermost line of the user's code that `thrown` passed through, as `my.ts:7`, if it did. */
  placeOf(thrown: unknown): string | undefined {
    const stack = thrown instanceof Error ? (thrown.stack ?? '') : '';
    const frame = new RegExp(`${this.label}:(\\d+):(\\d+)`).exec(stack);
    if (frame === null) return undefined;
    const map = new SourceMap(JSON.parse(this.bundle.sourceMap));
    const entry: Partial<SourceMapping> = map.findEntry(Number(frame[1]) - 1, Number(frame[2]) - 1);
    const { originalSource, originalLine = 0 } = entry;
    if (originalSource === undefined) return this.name;
    return `${displayName(resolve(dirname(this.path), decodeURI(originalSource)))}:${originalLine + 1}`;
  }

  /** The message for something that the user's code threw, or with no stack to tell, that of one of `others`. */
  blame(thrown: unknown, others: readonly PlugInModule[] = []): InputError {
    const what = thrown instanceof Error ? `${thrown.name}: ${thrown.message}` : inspect(thrown);
    const place = this.placeOf(thrown) ?? alternatives([this, ...others].map(({ name }) => name));
    return new InputError(`${place}: the plug-in threw ${what}`, { cause: thrown });
  }

  private async run(): Promise<this> {
    const code = Buffer.from(`${this.bundle.code}\n//# sourceURL=${this.label}`).toString('base64');
    try {
      this.exports = await importModule(`data:text/javascript;base64,${code}#${this.label}`);
    } catch (thrown) {
      throw this.blame(thrown);
    }
    return this;
  }

  /** By content, since a file can change twice within one tick of its clock. */
  private async isCurrent(): Promise<boolean> {
    const same = [...this.bundle.files].map(async ([path, content]) =>
      (await readFile(path).catch(() => undefined))?.equals(content),
    );
    return (await Promise.all(same)).every(Boolean);
  }
}
