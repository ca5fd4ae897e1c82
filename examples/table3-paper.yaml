# The 33 cells of the paper's Table 3 that cores can train with the paper's recipe: all but KdV's.
# The pendulum is sampled at 0.01, not at the printed 0.1. One fixed step a sample takes the place of dopri5.
# docs/results.md gives the evidence for both.
name: table3-paper
recipe: paper
seeds: 3
variant: [base, cfinde, dfinde]
grid:
  - { dataset: 2body, base: hnn, k: 1..6, solver: midpoint }
  - { dataset: 2pend, base: node, k: 1..6, dt: 0.01, solver: rk4 }
  - { dataset: fhn, base: node, k: 1..3, solver: rk4 }
