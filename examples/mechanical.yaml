# The double pendulum with a mechanical NODE, alone and holding the formulas that Finde finds in its training series.
name: mechanical
dataset: 2pend
base: mechanical
k: 0
known: found
seeds: 3
grid:
  - { variant: [base, cfinde, dfinde], iterations: 20000 }
  - { variant: cfinde, iterations: 60000 }
