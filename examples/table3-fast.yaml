# The 46 cells of the paper's Table 3, on the same data, with the fast recipe and smaller networks than its own.
# Their settings were chosen on the validation series of data-seed 1.
name: table3-fast
recipe: fast
seeds: 5
variant: [base, cfinde, dfinde]
quick-newton: true
grid:
  - { dataset: 2body, base: hnn, k: 1..6, width: 24, depth: 3, activation: silu, batch: 64 }
  - { dataset: kdv, base: node, k: 1..6, width: 8, activation: silu, learning-rate: 0.01 }
  - { dataset: 2pend, base: node, k: 1..6, width: 32, depth: 4, activation: silu, batch: 64 }
  - { dataset: fhn, base: node, k: 1..3, width: 32 }
