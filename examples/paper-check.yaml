# The base model and the best FINDE cells with the paper's recipe, to set beside its figures with --compare paper.
# The two long columns take fixed RK4 steps in place of dopri5, for half the time. docs/results.md gives their error.
name: paper-check
recipe: paper
grid:
  - { dataset: fhn, variant: [base, cfinde, dfinde], k: 2, seeds: 5 }
  - { dataset: 2body, base: hnn, variant: [base, dfinde], k: 2, seeds: 3, solver: rk4 }
  - { dataset: 2pend, variant: [base, dfinde], k: 5, seeds: 3, solver: rk4, substeps: 2 }
