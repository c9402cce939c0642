# Study: policies, hints and partitions for a memcached server beside a streaming neighbour
# yaml-language-server: $schema=experiment.schema.json
#
# Fourteen cores serve ETC requests from a full store of 64 MiB, and two read memory as fast as they can. The last
# two levels are an eighth of those of tiled-16, so that a short run fills them many times over.
# docs/memcached.md walks through the results of
#   setway sweep study-memcached --out memcached-study
extends: tiled-16
warmup: 600k instructions
limit: 1.5M instructions
machine:
  caches:
    l2: { size: 128KiB }
    llc: { size: 4MiB }
workload:
  - { generator: memcached, pool: etc, threads: 14, requests: 1M }
  # It runs its instructions more slowly than the server, so it streams for as long as the server is measured.
  - { generator: stream, threads: 2, element: 64, compute: 4, accesses: 1G }
hints:
  - { hint: none, program: 1 } # all of the neighbour's loads
  - { hint: none, program: 0, pc: [0x401180, 0x401190] } # the server's copies of large values
sweep:
  machine.caches.llc.policy: [lru, drrip, ship]
  machine.caches.llc.partition: [none, { name: way-masks, masks: [0xfffe, 0x0001] }]
  together:
    hints.0.hint: [none, evict-me, evict-me]
    hints.1.hint: [none, none, evict-me]
  exclude: # behind a mask, the neighbour's hint alone changes next to nothing
    - {
        machine.caches.llc.partition: { name: way-masks, masks: [0xfffe, 0x0001] },
        hints.0.hint: evict-me,
        hints.1.hint: none,
      }
