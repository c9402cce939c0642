# Study: partitions protect a program's working set from a streamer beside it
# yaml-language-server: $schema=experiment.schema.json
#
# The victim, on core 0, loops over 96 KiB: 12 of the 16 ways. The streamer never uses a line twice. Sharing
# under LRU, the streamer pushes out each of the victim's lines before it comes round, and both always miss.
# Look at core 0's misses in llc and its IPC, and at caches.llc.partition in the JSON, with
#   --set "machine.caches.llc.partition={name: ucp, epoch: 3000}"
# The monitors find the 12 ways within the warm-up, the victim stops missing, and the streamer loses nothing.
# Add --set alone=true for each program's slowdown. `setway sweep` tries the other partitions too: eight ways,
# an even split, are of no use to this loop at all.
warmup: 6k
limit: 10k
machine:
  cores: 2
  core: { window: 64 }
  caches:
    l1: { size: 8KiB, ways: 4, latency: 4 }
    llc: { size: 128KiB, ways: 16, latency: 30, sharedBy: all }
  memory: { latency: 200 }
workload:
  - { generator: loop, size: 96KiB, compute: 20, accesses: 49152 } # the victim
  - { generator: stream, compute: 20, accesses: 32768 }
sweep:
  machine.caches.llc.partition:
    - none
    - { name: ucp, epoch: 3000 }
    - { name: pipp, epoch: 3000 }
    - { name: way-masks, masks: [0xff00, 0x00ff] }
    - { name: way-masks, masks: [0xfff0, 0x000f] }
    - { name: page-colouring, colours: [3, 1], pageSize: 2048 }
    - { name: guarantee, ways: 12 }
