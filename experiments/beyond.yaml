# The hybrid and the exact solver against swap search and the paper's own algorithms, on the data of Tables 5 to 7.
title: Beyond the paper
problems:
  - {dataset: ionosphere-350, k: 10, metric: manhattan}
  - {dataset: mopsi-joensuu, k: 20, metric: euclidean}
  - {dataset: chess, k: 50, metric: sqeuclidean}
algorithms:
  - hybrid
  - exact
  - fasterpam
  - pam-classic
  # With restarts, so that they use the whole budget, as the hybrid may.
  - {name: pam-vns1, label: pam-vns1-restart, role: known, restart: true}
  - {name: pam-vns2, label: pam-vns2-restart, role: known, restart: true}
budget: 5s
runs: 30
seed: 0
