# The paper's data is not public: this runs on a stand-in unless 1526TL1.csv is in GMED_DATA.
title: Table 3, 1526TL1
dataset: 1526TL1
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
