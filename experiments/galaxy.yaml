# Table 4's algorithms on real semiconductor measurements, which are not the paper's.
title: Galaxy lots
dataset: galaxy-lots
scale: standard  # The tests range from microamperes to hundreds of kilohertz.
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
