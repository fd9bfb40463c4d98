# The paper's data is not public: this runs on a stand-in unless 5514BC1T2-9A5.csv is in GMED_DATA.
title: Table 2, 5514BC1T2-9A5
dataset: 5514BC1T2-9A5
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
