# How well can a NODE predict the double pendulum at the printed step of 0.1, with no formula given or found?
# The search starts from the default network, and may take another depth, activation, width and learning rate.
# A good network errs less than the two RK4 steps that the recipe would choose, so it gets four.
name: pendulum-search
dataset: 2pend
variant: dfinde
k: 5
seeds: 3
iterations: 50000
draft: true
substeps: 4
quick-newton: true
search:
  trials: 24
  space:
    depth: 2..6
    activation: [tanh, softplus, silu, sine]
    width: [32, 48]
    learning-rate: { min: 1.5e-3, max: 1e-2, log: true }
  start:
    - {}
