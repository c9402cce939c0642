export type OptionValue = number | boolean | string | readonly number[];

/** An option with no default has to be given. */
export type OptionDeclaration = { readonly summary: string } & (
  | {
      readonly type: 'integer' | 'number';
      readonly default?: number;
      readonly min: number;
      readonly max: number;
    }
  | {
      readonly type: 'integers';
      readonly default?: readonly number[];
      readonly min: number;
      readonly max: number;
    }
  | { readonly type: 'boolean'; readonly default?: boolean }
  | { readonly type: 'choice'; readonly default?: string; readonly choices: readonly string[] }
);

export type Options = Readonly<Record<string, OptionValue>>;

/** One instance of a cache, with all its banks. Set s lies in bank s modulo `banks`. */
export interface CacheShape {
  readonly sets: number;
  readonly ways: number;
  readonly banks: number;
  readonly lineBytes: number;
  /** How many cores share it. */
  readonly cores: number;
}

export interface PartContext extends CacheShape {
  /** The cores that share it are numbered from here on. */
  readonly firstCore: number;
  /**
   * The program that each core of the machine runs, by its place in the workload; of several, the first. Idle cores
   * have -1, and are left off the end.
   */
  readonly programOfCore: readonly number[];
  /** One for each counter that the part declares, for it to add to. They restart when the warm-up ends. */
  readonly counters: Record<string, number>;
  /** A whole number from 0 to `bound` - 1, from a stream seeded for this instance. */
  randomBelow(bound: number): number;
}

export type PartState = Readonly<Record<string, number | readonly number[]>>;

export interface PartInstance {
  /** The present value of each entry of the part's `state`. It must change nothing. */
  state?(): PartState;
  /** Called when the run is over: what its user should know about the result, if anything. */
  warning?(): string | undefined;
}

/**
 * A pluggable part of a cache, declared once: the schema, `setway list`, the error messages and the result all
 * read this.
 */
export interface Part<Instance, Chosen = Options> {
  readonly name: string;
  readonly summary: string;
  readonly citation?: string;
  readonly options?: { readonly [Key in keyof Chosen]: OptionDeclaration };
  /** The events that it counts, each with what it means. The result sums them over the instances. */
  readonly counters?: Readonly<Record<string, string>>;
  /** What it shows of its insides, each with what it means. The result follows these over time. */
  readonly state?: Readonly<Record<string, string>>;
  /** It learns from the instructions' addresses, so a run on a trace without them gets a warning. */
  readonly needsPc?: boolean;
  /** Why the part cannot work in this cache with these options, if it cannot. */
  refuse?(cache: CacheShape, options: Chosen): string | undefined;
  /** Called once for each instance of the cache. */
  create(context: PartContext, options: Chosen): Instance;
}

/** A part in a registry, whatever its options are. */
// biome-ignore lint/suspicious/noExplicitAny: each part has its own options, which the experiment has checked
export type AnyPart<Instance> = Part<Instance, any>;

/** A part as a resolved experiment names it: with a value for every option. */
export interface PartChoice extends Options {
  readonly name: string;
}
