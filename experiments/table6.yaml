# The data is looked up in GMED_DATA, or else downloaded once.
title: Table 6, Mopsi-Joensuu
dataset: mopsi-joensuu
k: 20
metric: euclidean
algorithms:
  - pam
  - pam-vns1
  - pam-vns2
  - pam-vns3
  - pam-vns1-r
  - pam-vns2-r
  - pam-vns3-r
  - ga-full
  - ga-one
budget: 60s
runs: 30
seed: 0
