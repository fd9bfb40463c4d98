# The files in sample/ were written from this spec in format 1. Never regenerate them.
title: Format 1 sample
dataset: points.csv
k: 3
algorithms:
  - pam
  - {name: pam-vns1, label: "=vns, again", restart: true}
iterations: 2
runs: 3
