# Study: the traffic of four spin locks as more cores contend
# yaml-language-server: $schema=experiment.schema.json
#
# Every core takes one lock again and again, and increments a counter under it. The waiting follows simulated
# time, so a slower hand-over means more spinning. Run
#   setway sweep study-locks --out locks
# and look at messagesPerAcquisition. Each attempt of test-and-set takes the line from another core, so its traffic
# grows with the cores. Under MCS each core spins on a line of its own, and the traffic stays flat.
machine:
  cores: 8
  caches:
    l1: { size: 32KiB, ways: 8, latency: 4 }
    llc: { size: 1MiB, ways: 16, latency: 20, sharedBy: all, banks: 8 }
  network: { topology: crossbar, hopLatency: 8, linkBytes: 32 }
  memory: { latency: 200 }
workload: # a thread on each core
  - { generator: lock, kind: test-and-set, acquisitions: 50, hold: 100, compute: 100 }
sweep:
  workload.0.kind: [test-and-set, test-and-test-and-set, ticket, mcs]
  machine.cores: 2..32 x2
