# The cases with a published optimal or best-known value. Those values round distances down.
title: TSPLIB p-median problems
metric: euclidean-floor
problems:
  - {dataset: fl1400, k: [5, 10, 20, 50, 100, 200, 300, 400, 500]}
  - {dataset: pcb3038, k: [5, 10, 20, 50, 100, 150, 200, 300, 400, 500]}
algorithms:
  - hybrid
  - fasterpam
budget: 30s
runs: 5
seed: 0
