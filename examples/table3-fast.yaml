# The 46 cells of the paper's Table 3, on the same data, with the fast recipe.
name: table3-fast
recipe: fast
seeds: 5
variant: [base, cfinde, dfinde]
grid:
  - { dataset: 2body, base: hnn, k: 1..6 }
  - { dataset: kdv, base: node, k: 1..6 }
  - { dataset: 2pend, base: node, k: 1..6 }
  - { dataset: fhn, base: node, k: 1..3 }
