type Growable = Int32Array | Float64Array | Uint8Array;

/** The array itself if it has `length` entries, or else a copy at least half as long again, padded with `fill`. */
export function withRoom<T extends Growable>(array: T, length: number, fill = 0): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(
    Math.max(length, Math.ceil(1.5 * array.length)),
  );
  larger.set(array);
  if (fill !== 0) larger.fill(fill, array.length);
  return larger;
}
