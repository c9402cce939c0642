import type { Field } from '../support/fields.js';
import type { Path } from '../support/values.js';
import type { AccessSource } from '../trace/source.js';

/** A generator as a resolved experiment names it: with a value for every key that applies. */
export interface GeneratorChoice {
  readonly generator: string;
  readonly [key: string]: unknown;
}

/** A program as it was written. Keys are relative to it, and refusals name their file and line. */
export interface Settings {
  /** The machine's; undefined where the program is opened without one. */
  readonly cores: number | undefined;
  /** Of one instance of its last cache that holds data. */
  readonly cacheBytes: number | undefined;
  readonly lineBytes: number;
  has(key: Path): boolean;
  /** Checks the value at a key, where an absent one is an empty mapping. */
  parse<Value>(schema: Field<Value>, key: Path): Value;
  /** Makes a path that was written at this key absolute. */
  absolute(key: Path, path: string): string;
  /** Resolves a generator that is written inside this one. It may also have the keys in `extra`. */
  nested(key: Path, extra?: Readonly<Record<string, Field<unknown>>>): Promise<GeneratorChoice>;
  refuse(key: Path, problem: string): Error;
  /** For a key that the `causes` leave without effect: it is refused, unless it was inherited from before them. */
  discard(key: Path, causes: readonly Path[], problem: string): undefined;
}

export interface GeneratorContext {
  /** The experiment's seed with the program's place in it, so that equal programs differ. */
  readonly seed: string;
  readonly lineBytes: number;
  /** Whether the reader takes `Op.Mark` records. Only the simulator does. */
  readonly takesMarks: boolean;
  /** Opens what `Settings.nested` resolved, under a seed of its own. */
  open(choice: GeneratorChoice, seed: string): Promise<AccessSource>;
}

/** A kind of program that is computed, declared once: the schema, `setway list` and the messages all read this. */
export interface Generator<Parsed, Resolved = Parsed> {
  readonly name: string;
  readonly summary: string;
  readonly citation?: string;
  readonly keys: { readonly [Key in keyof Parsed]-?: Field<Parsed[Key]> };
  /** Settles what depends on several keys. What it returns is saved as JSON, and must resolve to itself again. */
  resolve?(parsed: Parsed, settings: Settings): Resolved | Promise<Resolved>;
  /** Every pass over the source gives the same records, unless it `followsTime`. */
  open(options: Resolved, context: GeneratorContext): Promise<AccessSource>;
}

// biome-ignore lint/suspicious/noExplicitAny: each generator has its own keys, which the experiment has checked
export type AnyGenerator = Omit<Generator<any, any>, 'keys'> & {
  readonly keys: Readonly<Record<string, Field<unknown>>>;
};
