# The paper's figures fit the first 350 of the 351 rows.
title: Table 5, Ionosphere
dataset: ionosphere-350
k: 10
metric: manhattan
algorithms:  # VNS restarts when it stalls, so that it searches as long as its rivals.
  - pam
  - {name: pam-vns1, restart: true}
  - {name: pam-vns2, restart: true}
  - {name: pam-vns3, restart: true}
  - ga-full
  - ga-one
budget: 60s
runs: 30
seed: 0
