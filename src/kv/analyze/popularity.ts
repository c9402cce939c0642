/** The shares of the keys for which the share of gets is given. */
const TOP_SHARES = [0.001, 0.01, 0.1, 0.5];

export interface Popularity {
  /** The keys that have a get. */
  readonly keys: number;
  /** The share of all gets that goes to the most popular share of those keys. */
  readonly top: readonly { readonly keys: number; readonly gets: number }[];
  /** How many keys have each number of gets, the most popular first. */
  readonly counts: readonly { readonly gets: number; readonly keys: number }[];
}

export function popularityOf(keysByGets: ReadonlyMap<number, number>): Popularity {
  const counts = [...keysByGets].map(([gets, keys]) => ({ gets, keys })).sort((a, b) => b.gets - a.gets);
  const keys = counts.reduce((total, count) => total + count.keys, 0);
  const all = getsOfTop(counts, keys);
  const top = TOP_SHARES.filter((share) => share * keys >= 1).map((share) => ({
    keys: share,
    gets: getsOfTop(counts, share * keys) / all,
  }));
  return { keys, top, counts };
}

/** The gets of the most popular keys. A fraction of a key has that fraction of its gets. */
export function getsOfTop(counts: Popularity['counts'], keys: number): number {
  let rest = keys;
  let gets = 0;
  for (const count of counts) {
    const taken = Math.min(rest, count.keys);
    gets += taken * count.gets;
    rest -= taken;
  }
  return gets;
}
