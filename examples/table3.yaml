# The paper's Table 3 at the paper's settings: 46 cells of five seeds.
name: table3
recipe: paper
seeds: 5
variant: [base, cfinde, dfinde]
grid:
  - { dataset: 2body, base: hnn, k: 1..6 }
  - { dataset: kdv, base: node, k: 1..6 }
  - { dataset: 2pend, base: node, k: 1..6 }
  - { dataset: fhn, base: node, k: 1..3 }
