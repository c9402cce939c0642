import { prefetch, withRoom } from '../lines/arrays.js';
import { COLD } from './histogram.js';

/**
 * MRU stack distance (Mattson et al., 1970). Every cache that misses evicts the line on top, so that line changes
 * places with the one accessed, and nothing else moves.
 */
export class MruStack {
  private size = 0;
  private top = -1;
  private places = new Int32Array(1024).fill(COLD);

  accessAll(lines: Int32Array, length: number, distances: Int32Array): void {
    prefetch(this.places, lines, length);
    for (let i = 0; i < length; i++) distances[i] = this.access(lines[i]);
  }

  access(line: number): number {
    if (line >= this.places.length) this.places = withRoom(this.places, line + 1, COLD);
    const place = this.places[line];
    if (this.size > 0) this.places[this.top] = place === COLD ? this.size : place;
    if (place === COLD) this.size++;
    this.places[line] = 0;
    this.top = line;
    return place;
  }
}
