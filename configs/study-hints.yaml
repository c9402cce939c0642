# Study: a hint on one instruction keeps a stream from pushing out a working set
# yaml-language-server: $schema=experiment.schema.json
#
# The program looks things up in a table of 96 KiB (PC 0x401000) while it reads an endless input (PC 0x401040).
# The table alone would fit in llc, but under LRU the input pushes each of its lines out before it comes round.
# The rule below marks the input's lines as the next victims. Look at the misses of llc, and compare with
#   --set "hints=[]"
# With the hint only the input misses: half as many misses, and as few as `opt` gets with no hint at all.
warmup: 6k
machine:
  caches:
    l1: { size: 8KiB, ways: 4, latency: 4 }
    llc: { size: 128KiB, ways: 16, latency: 30 }
  memory: { latency: 200 }
workload:
  - generator: mix
    order: turns
    accesses: 49152 # 16 times round the table
    parts:
      - { generator: loop, size: 96KiB, dependent: true }
      - { generator: stream, compute: 10 }
hints:
  - { hint: evict-me, pc: 0x401040 }
sweep:
  hints.0.hint: [none, evict-me, bypass, trespass, "priority:14"]
