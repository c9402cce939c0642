// Slow, obvious key-value caches: arrays of objects, oldest first, searched and summed anew each time.

const weigh = (list) => list.reduce((sum, { weight }) => sum + weight, 0);

/** Removes the item with the key, and tells whether there was one. */
function pull(list, key) {
  const place = list.findIndex((item) => item.key === key);
  if (place >= 0) list.splice(place, 1);
  return place >= 0;
}

function renew(list, item) {
  pull(list, item.key);
  list.push(item);
}

function oneQueue(touch, evict = (queue) => queue.shift()) {
  const queue = [];
  return {
    lists: [queue],
    touch: (item) => touch(item, queue),
    evict: () => evict(queue),
    insert: (item) => queue.push(item),
  };
}

const mark = (item) => Object.assign(item, { hits: item.hits + 1 });

function clock() {
  return oneQueue(mark, (queue) => {
    while (queue[0].hits > 0) queue.push(Object.assign(queue.shift(), { hits: 0 }));
    queue.shift();
  });
}

function sieve() {
  let hand = null;
  const model = oneQueue(mark, (queue) => {
    let place = Math.max(0, queue.indexOf(hand));
    for (; queue[place].hits > 0; place = (place + 1) % queue.length) queue[place].hits = 0;
    hand = queue[place + 1];
    queue.splice(place, 1);
  });
  const [queue] = model.lists;
  const leave = (item) => {
    if (item === hand) hand = queue[queue.indexOf(item) + 1];
  };
  return { ...model, leave };
}

function withGhosts(ghostWeight, rules) {
  const [small, main, ghosts] = [[], [], []];
  const evictSmall = () => {
    ghosts.push(small.shift());
    while (weigh(ghosts) > ghostWeight) ghosts.shift();
  };
  return {
    lists: [small, main],
    recall: (key) => pull(ghosts, key),
    insert: (item, wasGhost) => (wasGhost ? main : small).push(item),
    ...rules(small, main, evictSmall),
  };
}

const twoQueue = (capacity) =>
  withGhosts(Math.floor(capacity / 2), (small, main, evictSmall) => ({
    touch: (item) => main.includes(item) && renew(main, item),
    evict: () => (weigh(small) > Math.floor(capacity / 4) || main.length === 0 ? evictSmall() : main.shift()),
  }));

const s3Fifo = (capacity) =>
  withGhosts(Math.floor((capacity * 9) / 10), (small, main, evictSmall) => ({
    touch: mark,
    evict() {
      const fromMain = weigh(main) > capacity - Math.floor(capacity / 10) || small.length === 0;
      while (!fromMain && small.length > 0) {
        if (small[0].hits < 2) return evictSmall();
        main.push(Object.assign(small.shift(), { hits: 0 }));
      }
      while (main[0].hits > 0) {
        const item = main.shift();
        main.push(Object.assign(item, { hits: Math.min(item.hits, 3) - 1 }));
      }
      return main.shift();
    },
  }));

function arc(capacity) {
  const [t1, t2, b1, b2] = [[], [], [], []];
  let p = 0;
  const asked = new Set();
  const ghostOf = (key) => [...b1, ...b2].find((item) => item.key === key);
  const adapt = (ghost) => {
    if (b1.includes(ghost)) p = Math.min(capacity, p + Math.max(1, weigh(b2) / weigh(b1)) * ghost.weight);
    if (b2.includes(ghost)) p = Math.max(0, p - Math.max(1, weigh(b1) / weigh(b2)) * ghost.weight);
    asked.add(ghost);
  };
  return {
    lists: [t1, t2],
    touch(item) {
      pull(t1, item.key);
      renew(t2, item);
    },
    miss: (key) => adapt(ghostOf(key)),
    recall(key) {
      if (!asked.has(ghostOf(key))) adapt(ghostOf(key));
      return (pull(b1, key) && 'b1') || (pull(b2, key) && 'b2');
    },
    evict(ghost) {
      const isOver = t1.length > 0 && (weigh(t1) > p || (ghost === 'b2' && weigh(t1) === p));
      if (isOver || t2.length === 0) b1.push(t1.shift());
      else b2.push(t2.shift());
    },
    insert(item, ghost) {
      (ghost ? t2 : t1).push(item);
      while (b1.length > 0 && weigh([...t1, ...b1]) > capacity) b1.shift();
      while (b2.length > 0 && weigh([...t1, ...t2, ...b1, ...b2]) > 2 * capacity) b2.shift();
    },
  };
}

function lirs(capacity, stackFactor = 2500) {
  const [lir, hir, stack] = [[], [], []];
  const isOver = (more = 0) =>
    weigh(lir) + more > Math.max(1, capacity - Math.max(2, Math.floor(capacity / 100)));
  let latest = null;
  const prune = () => {
    while (stack.length > 0 && !lir.includes(stack[0])) stack.shift();
  };
  const demote = () => {
    pull(lir, stack[0].key);
    hir.push(stack.shift());
    prune();
  };
  const settle = () => {
    while (isOver()) demote();
  };
  const insert = (item, wasInStack) => {
    latest = item;
    stack.push(item);
    const isLir = wasInStack || !isOver(item.weight);
    (isLir ? lir : hir).push(item);
    if (isLir) return settle();
    prune();
    while (stack.length > stackFactor * (lir.length + hir.length)) {
      pull(stack, stack.find((each) => !lir.includes(each)).key);
    }
  };
  return {
    lists: [lir, hir],
    insert,
    recall: (key) => pull(stack, key),
    touch(item) {
      if (item === latest) return;
      latest = item;
      if (pull(hir, item.key)) return insert(item, pull(stack, item.key));
      renew(stack, item);
      prune();
    },
    resized: settle,
    evict() {
      if (hir.length === 0) demote();
      hir.shift();
    },
    leave(item) {
      pull(stack, item.key);
      prune();
    },
  };
}

export const MODELS = {
  fifo: () => oneQueue(() => {}),
  lru: () => oneQueue((item, queue) => renew(queue, item)),
  clock,
  sieve,
  '2q': twoQueue,
  's3-fifo': s3Fifo,
  arc,
  lirs,
};

/** For each request, whether it is a get that misses. */
export function modelMisses(requests, policy, { amount, unit }, fill, lirsStack) {
  const model = MODELS[policy](amount, lirsStack);
  const held = () => model.lists.flat();
  const drop = (item) => {
    model.leave?.(item);
    for (const list of model.lists) pull(list, item.key);
  };
  return requests.map(({ time, op, key, keySize, size, ttl }) => {
    let item = held().find((each) => each.key === key);
    if (item && item.expiry <= time) item = drop(item);
    const weight = unit === 'bytes' ? Math.max(1, keySize + size) : 1;
    const expiry = ttl === 0 ? Number.POSITIVE_INFINITY : time + 1e6 * ttl;
    if (!item) {
      if (op === 'get') model.miss?.(key);
      if ((op === 'set' || op === 'add' || (op === 'get' && fill)) && weight <= amount) {
        const ghost = model.recall?.(key);
        while (weigh(held()) + weight > amount) model.evict(ghost);
        model.insert({ key, weight, expiry, hits: 0 }, ghost);
      }
      return op === 'get';
    }
    const isWhole = op === 'set' || op === 'replace';
    const grown = isWhole ? weight : item.weight + (op === 'append' && unit === 'bytes' ? size : 0);
    if (op === 'delete' || (op === 'set' && grown > amount)) drop(item);
    else if (grown <= amount) {
      model.touch(Object.assign(item, { weight: grown }, isWhole && { expiry }));
      if (isWhole || op === 'append') model.resized?.();
      while (weigh(held()) > amount) model.evict();
    }
    return false;
  });
}

/** For each request, why a store without a limit misses it, if it does. */
export function unlimitedCauses(requests, fill) {
  const expiries = new Map();
  return requests.map(({ time, op, key, ttl }) => {
    const isValid = expiries.get(key) > time;
    const cause = op === 'get' && !isValid && (expiries.has(key) ? 'invalidation' : 'compulsory');
    const stores = { set: true, add: !isValid, replace: isValid, get: fill && !isValid }[op];
    if (stores) expiries.set(key, ttl === 0 ? Number.POSITIVE_INFINITY : time + 1e6 * ttl);
    if (op === 'delete' && expiries.has(key)) expiries.set(key, 0);
    return cause;
  });
}

/** The fewest misses of any choice of victims, by trying them all. */
export function fewestMisses(requests, capacity, held = []) {
  if (requests.length === 0) return 0;
  const [{ op, key }, ...rest] = requests;
  const others = held.filter((each) => each !== key);
  if (op === 'delete') return fewestMisses(rest, capacity, others);
  if (others.length < held.length) return fewestMisses(rest, capacity, held);
  const kept = held.length < capacity ? [held] : held.map((victim) => held.filter((each) => each !== victim));
  return (
    (op === 'get' ? 1 : 0) + Math.min(...kept.map((keys) => fewestMisses(rest, capacity, [...keys, key])))
  );
}
