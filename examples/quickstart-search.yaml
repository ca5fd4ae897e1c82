# Which learning rate, width and batch suit each model? Base and FINDE get a search each, with the same budget.
name: quickstart-search
dataset: fhn
variant: [base, dfinde]
k: 2
seeds: 3
iterations: 4500
search:
  trials: 40
  sampler: tpe
  prune: true
  metric: vpt
  space:
    learning-rate: { min: 1e-4, max: 1e-1, log: true }
    width: [16, 32, 64]
    batch: [32, 64, 128]
