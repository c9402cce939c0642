/** What all simple patterns have, resolved. */
interface Common {
  readonly writes: number;
  readonly compute: number;
  readonly dependent?: boolean;
  readonly shared: boolean;
  readonly start?: number;
}

export type Simple = Common &
  (
    | { readonly generator: 'stream'; readonly element: number }
    | { readonly generator: 'stride'; readonly stride: number; readonly size?: number }
    | {
        readonly generator: 'loop' | 'uniform' | 'pointer-chase';
        readonly size: number;
        readonly element: number;
      }
    | { readonly generator: 'zipf'; readonly size: number; readonly element: number; readonly skew: number }
  );

interface Mix {
  readonly generator: 'mix';
  readonly order: 'random' | 'turns';
  readonly parts: readonly (Pattern & { readonly weight: number })[];
}

interface Phases {
  readonly generator: 'phases';
  readonly parts: readonly (Pattern & { readonly accesses: number })[];
}

/** An endless sequence of accesses. */
export type Pattern = Simple | Mix | Phases;

export type PatternProgram = Pattern & { readonly threads: number; readonly accesses: number };
