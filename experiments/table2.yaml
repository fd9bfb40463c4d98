# The paper's data is not public: this runs on a stand-in unless 5514BC1T2-9A5.csv is in GMED_DATA.
title: Table 2, 5514BC1T2-9A5
dataset: 5514BC1T2-9A5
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
