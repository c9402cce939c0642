# Study: replacement policies on a loop that is too large for the cache
# yaml-language-server: $schema=experiment.schema.json
#
# A loop reads 384 KiB again and again through a last level of 256 KiB. LRU evicts each line before its turn
# comes round, and never hits. Look at the hits of the llc and at the IPC with
#   --set machine.caches.llc.policy=srrip    no better: it protects lines that have been hit, and none has
#   --set machine.caches.llc.policy=drrip    keeps part of the loop, and hits over half the time
#   --set machine.caches.llc.policy=opt      the most that any policy can hit: two thirds
# With drrip and --json -, caches.llc.policy shows the selector at the top of its range, on the side of brrip.
warmup: 12288 # two passes of ten
machine:
  core: { window: 64 }
  caches:
    l1: { size: 32KiB, ways: 8, latency: 4 }
    llc: { size: 256KiB, ways: 16, latency: 30 }
  memory: { latency: 150 }
workload:
  - { generator: loop, size: 384KiB, compute: 15, accesses: 61440 }
sweep:
  machine.caches.llc.policy: [lru, srrip, dip, drrip, lirs, ship, hawkeye, mockingjay, sdbp, opt]
