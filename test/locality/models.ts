// Slow and obvious versions of what src/locality computes.

/** Algorithm 1 of Gu and Ding as printed, with distances from 0 and -1 for infinity. */
export function biSim(lines, isMru) {
  const list = [];
  return lines.map((line, time) => {
    const found = list.findIndex((entry) => entry.line === line);
    const end = found < 0 ? list.length : found;
    for (let i = 0; i + 1 < end; i++)
      if (list[i].priority < list[i + 1].priority) [list[i], list[i + 1]] = [list[i + 1], list[i]];
    if (found >= 0) list.splice(found, 1);
    else if (list.at(-1)?.priority < 0) list.pop();
    list.unshift({ line, priority: isMru[time] ? -time - 1 : time + 1 });
    return found;
  });
}

/** Evicts the line whose next use is farthest off. */
export function slowOpt(lines, size) {
  const held = new Map();
  let misses = 0;
  lines.forEach((line, time) => {
    if (!held.has(line)) {
      misses++;
      if (held.size === size) held.delete([...held].reduce((a, b) => (b[1] > a[1] ? b : a))[0]);
    }
    const next = lines.indexOf(line, time + 1);
    held.set(line, next < 0 ? Number.POSITIVE_INFINITY : next);
  });
  return misses;
}

/** Section 2.6 of Temam's paper, step by step. Only the nodes whose reservation would rise are tested. */
export function slowExtendedBelady(words, room, blockWords) {
  const reserved = words.map(() => 1);
  const missed = [];
  let wordsFetched = 0;
  const isFree = (from, to) => reserved.slice(from, to).every((slots) => slots < room);
  const blockOf = (word) => Math.floor(word / blockWords);
  words.forEach((word, i) => {
    const earlier = words.slice(0, i);
    const temporal = earlier.findLastIndex((other, j) => other === word && isFree(j + 1, i));
    const spatial = earlier.findLastIndex(
      (other, j) => missed[j] && blockOf(other) === blockOf(word) && isFree(j, i),
    );
    missed[i] = temporal < 0 && spatial < 0;
    const isKept = temporal >= 0 && temporal >= spatial - 1;
    if (!isKept) wordsFetched++;
    if (!missed[i]) for (let k = isKept ? temporal + 1 : spatial; k < i; k++) reserved[k]++;
  });
  return { misses: missed.filter(Boolean).length, wordsFetched };
}
