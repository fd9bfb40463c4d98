# Each file states its own k, and every optimum is proven.
title: OR-Library p-median problems
dataset: [
  pmed1, pmed2, pmed3, pmed4, pmed5, pmed6, pmed7, pmed8, pmed9, pmed10,
  pmed11, pmed12, pmed13, pmed14, pmed15, pmed16, pmed17, pmed18, pmed19, pmed20,
  pmed21, pmed22, pmed23, pmed24, pmed25, pmed26, pmed27, pmed28, pmed29, pmed30,
  pmed31, pmed32, pmed33, pmed34, pmed35, pmed36, pmed37, pmed38, pmed39, pmed40,
  ]
algorithms:
  - hybrid
  - exact
budget: 1s
runs: 10
seed: 0
