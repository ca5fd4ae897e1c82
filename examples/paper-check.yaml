# The base model and the best FINDE cells at the paper's own settings, to set beside its figures with --compare paper.
name: paper-check
recipe: paper
grid:
  - { dataset: fhn, variant: [base, cfinde, dfinde], k: 2, seeds: 5 }
  - { dataset: 2body, base: hnn, variant: [base, dfinde], k: 2, seeds: 3 }
  - { dataset: 2pend, variant: [base, dfinde], k: 5, seeds: 3 }
