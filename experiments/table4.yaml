# The paper's data is not public: this runs on a stand-in unless 1526TL1.csv is in GMED_DATA.
title: Table 4, 1526TL1
dataset: 1526TL1
k: 10
metric: sqeuclidean
algorithms:  # VNS restarts when it stalls, so that it searches as long as its rivals.
  - pam
  - {name: pam-vns1, restart: true}
  - {name: pam-vns2, restart: true}
  - {name: pam-vns3, restart: true}
  - ga-full
  - ga-one
  - gagh-ls
  - gagh
  - ga-fix
  - ga-classical
  - determ-gh
budget: 60s
runs: 30
seed: 0
