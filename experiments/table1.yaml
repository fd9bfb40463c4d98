# The paper's data is not public: this runs on a stand-in unless 30T122A.csv is in GMED_DATA.
title: Table 1, 30T122A
dataset: 30T122A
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
