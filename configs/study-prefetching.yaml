# Study: which prefetcher covers which pattern of addresses
# yaml-language-server: $schema=experiment.schema.json
#
# One loop walks three arrays: up by one line, down by one line, and up by 33 lines, as along a column. It uses
# no line twice, so without a prefetcher every load misses. Look at the IPC and at caches.l1.prefetches with
#   --set machine.caches.l1.prefetcher=next-line    covers the first walk; half its prefetches are wasted
#   --set machine.caches.l1.prefetcher=stream       covers the first two, and wastes nothing
#   --set machine.caches.l1.prefetcher=stride       covers all three
# Then add --set machine.caches.l1.prefetcher.distance=1 to stride: the coverage stays, but the lines come late.
machine:
  core: { window: 64 }
  caches:
    l1: { size: 32KiB, ways: 8, latency: 4, mshrs: 32 }
    llc: { size: 256KiB, ways: 16, latency: 30 }
  memory: { latency: 150 }
workload:
  - generator: mix
    order: turns
    accesses: 18k
    parts:
      - { generator: stride, stride: 64, compute: 60 }
      - { generator: stride, stride: -64, compute: 60 }
      - { generator: stride, stride: 2112, compute: 60 }
sweep:
  machine.caches.l1.prefetcher: [none, next-line, stream, { name: stride, distance: 1 }, stride]
