title: Random swaps against two baselines
dataset: ionosphere
k: 10
metric: manhattan
algorithms:
  - random-swaps
  - {name: random-swaps, label: two-swaps, swaps: 2}
  - pam
  - fasterpam
budget: 100ms
runs: 10
