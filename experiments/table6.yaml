# The data is looked up in GMED_DATA, or else downloaded once.
title: Table 6, Mopsi-Joensuu
dataset: mopsi-joensuu
k: 20
metric: euclidean
algorithms:  # VNS restarts when it stalls, so that it searches as long as its rivals.
  - pam
  - {name: pam-vns1, restart: true}
  - {name: pam-vns2, restart: true}
  - {name: pam-vns3, restart: true}
  - {name: pam-vns1-r, restart: true}
  - {name: pam-vns2-r, restart: true}
  - {name: pam-vns3-r, restart: true}
  - ga-full
  - ga-one
budget: 60s
runs: 30
seed: 0
