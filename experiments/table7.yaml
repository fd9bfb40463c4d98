title: Table 7, Chess
dataset: chess
k: 50
metric: sqeuclidean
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
