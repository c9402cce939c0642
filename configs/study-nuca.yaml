# Study: dynamic NUCA and first-touch placement bring lines near the core that uses them
# yaml-language-server: $schema=experiment.schema.json
#
# Sixteen threads each walk round 16 KiB of their own, which misses in l1 and hits in llc. Interleaving spreads
# every thread's lines over the whole mesh. Look at caches.llc.meanHitLatency in the JSON, or at the cycles, with
#   --set "machine.caches.llc.placement={name: dynamic, spread: 16, search: partial-tag}"
# Each hit moves its line a hop nearer, so after the warm-up most are in the thread's own tile. `setway sweep`
# shows what the other searches cost, and that first-touch gets there with no search, as nothing here is shared.
warmup: 2k
limit: 1k
machine:
  cores: 16
  caches:
    l1: { size: 4KiB, ways: 4, latency: 4 }
    llc: { size: 4MiB, ways: 16, latency: 8, sharedBy: all, banks: 16 }
  network: { topology: mesh, rows: 4, columns: 4, hopLatency: 3, linkBytes: 32 }
  memory: { latency: 200 }
workload:
  - { generator: loop, threads: 16, size: 16KiB, dependent: true, accesses: 6144 }
sweep:
  machine.caches.llc.placement:
    - interleaved
    - hashed
    - first-touch
    - { name: dynamic, spread: 16, search: partial-tag }
    - { name: dynamic, spread: 16, search: incremental }
    - { name: dynamic, spread: 16, search: multicast }
    - { name: dynamic, spread: 4, search: multicast }
