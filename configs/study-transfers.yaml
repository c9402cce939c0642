# Study: the transfers of external-memory algorithms beside their bounds
# yaml-language-server: $schema=experiment.schema.json
#
# The cache is the model's fast memory, of M = 4,096 elements, and a line is its block, of B = 8. Run
#   setway sweep study-transfers --out transfers
# Permuting element by element costs more transfers than sorting does, and merging two runs at a time costs more
# still. A B-tree stays within one transfer of the bound; binary search takes log2(B) = 3 times as many.
mode: functional
machine:
  caches:
    fast: { size: 32KiB, ways: full }
workload:
  - { generator: merge-sort, elements: 262144 }
sweep:
  workload:
    - { generator: scan, elements: 262144 }
    - { generator: permute, elements: 262144 }
    - { generator: merge-sort, elements: 262144 }
    - { generator: merge-sort, elements: 262144, fanIn: 2 }
    - { generator: search, kind: binary, elements: 1048576, searches: 20k }
    - { generator: search, kind: b-tree, elements: 1048576, searches: 20k }
