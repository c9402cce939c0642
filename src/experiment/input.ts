import type {
  CacheSpec,
  CoherenceSpec,
  CoreSpec,
  DramSpec,
  MeshSpec,
  NetworkSpec,
  TlbSpec,
  TranslationSpec,
} from '../machine/spec.js';
import type { AnyPart, OptionValue } from '../policies/part.js';
import type { Partition } from '../policies/partition/partition.js';
import type { Prefetcher } from '../policies/prefetch/prefetcher.js';
import type { ReplacementPolicy } from '../policies/replacement/policy.js';
import type { Experiment, ScriptProgram, TapSpec, TraceProgram } from './experiment.js';
import type { HintRule } from './hint-rule.js';
import type { Accesses } from './script-access.js';

/** A number, or text such as `32KiB`, `10k` or `5M instructions`. */
type Amount = number | string;

/** Any key may be left to its default or inherited, and null removes an inherited one. */
type Section<Resolved, Rewritten = unknown> = {
  readonly [Key in keyof (Omit<Resolved, keyof Rewritten> & Rewritten)]?:
    | (Omit<Resolved, keyof Rewritten> & Rewritten)[Key]
    | null;
};

/** A name, a path or the script's own part; or one of these as `name`, with options beside it. */
type PartInput<Own = never> = string | Own | { readonly [key: string]: OptionValue | Own | null };

type CacheInput = Section<
  CacheSpec,
  {
    size: Amount;
    policy: PartInput<AnyPart<ReplacementPolicy>>;
    partition: PartInput<AnyPart<Partition>>;
    prefetcher: PartInput<AnyPart<Prefetcher>>;
    placement: PartInput;
    hints: CacheSpec['hints'] | 'honor';
  }
>;

export type ProgramInput =
  | (({ readonly generator: string } | { readonly kernel: string }) & { readonly [key: string]: unknown })
  | (Section<TraceProgram> & Pick<TraceProgram, 'trace'>)
  | (Section<Pick<ScriptProgram, 'threads' | 'cores' | 'replay'>> & {
      readonly accesses: Accesses | ScriptProgram['accesses'];
    });

type MemoryInput = Section<{
  latency: number;
  controllers: number | readonly number[];
  dram: Section<DramSpec, { rowSize: Amount }>;
}>;

type MachineInput = Section<{
  cores: number;
  line: Amount;
  core: Section<CoreSpec>;
  translation: Section<
    TranslationSpec,
    { page: Amount; tlb: Section<TlbSpec>; secondTlb: Section<TlbSpec & { latency: number }> }
  >;
  coherence: CoherenceSpec['protocol'] | Section<CoherenceSpec>;
  caches: Readonly<Record<string, CacheInput | null>>;
  network: Section<MeshSpec, { topology: NetworkSpec['topology']; linkBytes: Amount }>;
  memory: MemoryInput;
}>;

/** An experiment as a script writes it: the keys of the file. A resolved `Experiment` is one too. */
export type ExperimentInput = Section<
  Experiment,
  {
    extends: string;
    /** For `sweep`; `simulate` passes over it. */
    sweep: Readonly<Record<string, unknown>>;
    warmup: Amount;
    limit: Amount;
    interval: Amount;
    timeSlice: Amount;
    taps: readonly (Omit<TapSpec, 'stream'> & Partial<TapSpec>)[];
    machine: MachineInput;
    /** A string is a program as `--trace` names it. */
    workload: string | readonly (string | ProgramInput)[];
    hints: readonly HintRule<string | number | bigint>[];
  }
>;
