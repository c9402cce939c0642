export type { Experiment } from './experiment/experiment.js';
export type { HintRule } from './experiment/hint-rule.js';
export { type ExperimentInput, loadExperiment } from './experiment/load.js';
export type { AccessRecord } from './experiment/script-access.js';
export type { KernelMisses } from './kernel/model/result.js';
export type { KernelOptimization } from './kernel/optimize/result.js';
export type { KvAnalysis } from './kv/analyze/analyze.js';
export type { KvResult, KvRow } from './kv/store/result.js';
export { type CorunOptions, localityCorun } from './library/corun.js';
export { type KernelModelOptions, kernelModel } from './library/kernel-model.js';
export { type KernelOptimizeOptions, kernelOptimize } from './library/kernel-optimize.js';
export { type KvAnalyzeOptions, type KvSimulateOptions, kvAnalyze, kvSimulate } from './library/kv.js';
export {
  type BoundOptions,
  type CurveOptions,
  type HintsOptions,
  localityBound,
  localityCurve,
  localityHints,
} from './library/locality.js';
export { localityPredict, type PredictOptions } from './library/predict.js';
export type { BoundResult } from './locality/bound/bound.js';
export type { CorunResult } from './locality/corun/result.js';
export type { SavedProfiles } from './locality/corun/stored.js';
export type { CurveResult } from './locality/curve/result.js';
export type { HintsResult } from './locality/hints/pacman.js';
export type { PredictResult } from './locality/predict/result.js';
export type { SavedModel } from './locality/predict/stored.js';
export type { Access } from './policies/access.js';
export type { CacheShape, Part, PartContext } from './policies/part.js';
export { EMPTY, type Owners, type Partition, type PartitionPart } from './policies/partition/partition.js';
export type { Outcome, Prefetcher, PrefetcherPart, PrefetchQueue } from './policies/prefetch/prefetcher.js';
export {
  BYPASS,
  type Candidates,
  type PolicyPart,
  type ReplacementPolicy,
} from './policies/replacement/policy.js';
export { type SweepInput, sweep } from './report/sweep-library.js';
export type { Input } from './run/input.js';
export type { CacheResult, CoreResult, Result } from './run/result/result.js';
export type { Progress, RunOptions } from './run/run.js';
export { simulate } from './run/simulate.js';
export { InputError } from './support/errors.js';
export type { SweepOptions, SweepProgress } from './sweep/options.js';
export type { SweepResults, SweepRow } from './sweep/results.js';
