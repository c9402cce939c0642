# One core that follows ChampSim's default configuration
# yaml-language-server: $schema=experiment.schema.json
#
# The figures come from champsim_config.json and the source at commit 2ff25011. docs/validation.md compares the cycles.
machine:
  cores: 1
  line: 64
  # execute_width and sq_size. Its 128 physical registers fill before its reorder buffer of 352 does.
  core: { width: 4, window: 128, storeBuffer: 72 }
  translation:
    tlb: { entries: 64, ways: 4 }
    secondTlb: { entries: 1536, ways: 12, latency: 6 } # 1 to get there, 4 to hit, 1 to fill the first
    walkers: 8 # the first TLB's mshr_size
    entrySize: 4KiB # it takes a fresh page for the last entry of each walk
    faultLatency: 400 # minor_fault_penalty, for the entry and again for the page
  # ChampSim spends half a cache's latency on a hit and half on a fill. So a level adds one cycle to get there, its
  # own half for the hit, and the fill of the level above.
  caches:
    l1i: { size: 32KiB, ways: 8, latency: 4, mshrs: 8, holds: instructions } # asked once a line, so no limit on ports
    # An access takes both of a cycle's tag checks: one before its translation is back, and one after.
    l1d: { size: 48KiB, ways: 12, latency: 5, mshrs: 16, ports: 1, combinesLoads: true, holds: data }
    l2: { size: 512KiB, ways: 8, latency: 9, mshrs: 32, ports: 1 } # 1 + 5 + 3
    llc: { size: 2MiB, ways: 16, latency: 16, mshrs: 64, ports: 1, sharedBy: all } # 1 + 10 + 5
  memory:
    latency: 12 # 2 to cross to the slower clock, and the last level's fill
    dram: # DDR4-3200 on an 8-byte channel, in cycles of the 4 GHz core
      channels: 1
      banks: 32
      rowSize: 8KiB
      interleave: lines
      tCAS: 60 # 24 memory clocks at 1.6 GHz
      tRCD: 60
      tRP: 60
      tBurst: 10 # eight transfers
      tTurnaround: 130 # its tRAS
      writeQueue: 9 # under load it drains its queue from 56 entries to 47
workload:
  - trace: ../traces/matmul.swt.xz
