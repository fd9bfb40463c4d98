# The paper's figures fit the first 350 of the 351 rows.
title: Table 5, Ionosphere
dataset: ionosphere-350
k: 10
metric: manhattan
algorithms:
  - pam
  - pam-vns1
  - pam-vns2
  - pam-vns3
  - ga-full
  - ga-one
budget: 60s
runs: 30
seed: 0
