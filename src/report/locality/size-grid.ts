const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];

/** For an amount of data, which is seldom round: `1.55 MiB`. */
export function roughSize(bytes: number): string {
  const power = Math.max(0, Math.floor(Math.log2(bytes * (1024 / 999.5)) / 10));
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${UNITS[power]}`;
}

/**
 * Multiples of `unit` for a logarithmic axis, from a power of two at or below `least` to one at or above `most`.
 * There are as many to a doubling, up to four, as keep them within `points`.
 */
export function sizeGrid(least: number, most: number, unit: number, points: number): number[] {
  const first = Math.max(0, Math.floor(Math.log2(least / unit)));
  const last = Math.max(first + 1, Math.ceil(Math.log2(most / unit)));
  const steps = [4, 2].find((each) => each * (last - first) < points) ?? 1;
  const multiples = Array.from(
    { length: steps * (last - first) + 1 },
    (_, at) => 2 ** (first + Math.floor(at / steps)) * (1 + (at % steps) / steps),
  );
  return multiples.filter(Number.isInteger).map((multiple) => multiple * unit);
}

/** Without the folders, and numbered where that leaves two alike. */
export function shortNames(named: readonly { readonly name: string }[]): string[] {
  const names = named.map(({ name }) => name.replace(/^[^:]*[/\\]/, ''));
  return names.map((name, at) =>
    names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} #${at + 1}`,
  );
}
