/** One figure of an outside tool beside ours. */
export interface Check {
  readonly name: string;
  readonly expected: number;
  readonly found: number;
  /** The largest difference that passes, as a share of `expected`. Without it the two must be equal. */
  readonly tolerance?: number;
  /** The same, in the unit of the figures, such as percentage points. */
  readonly margin?: number;
}

export interface Comparison {
  readonly title: string;
  /** Yields its checks one by one, so that those before an error are still shown. */
  checks(referenceFolder: string): AsyncIterable<Check>;
}

export function passes({ expected, found, tolerance = 0, margin = 0 }: Check): boolean {
  return Math.abs(found - expected) <= tolerance * expected + margin;
}
