# The model that predicts each of the paper's systems best, from the data alone. They were chosen on the validation
# series of data-seed 1, on which KdV's model does better without a draft.
name: best
draft: false
seeds: 3
grid:
  - { dataset: 2body, base: hnn, variant: dfinde, k: 0, known: found }
  - { dataset: kdv, base: node, variant: cfinde, k: 5 }
  - { dataset: 2pend, base: chnn, known: found }
  - { dataset: fhn, base: node, variant: cfinde, k: 0, known: found }
