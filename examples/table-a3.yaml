# The paper's Table A3: the cliff past the true K shows on the training series too.
name: table-a3
draft: false
dataset: 2pend
evaluate-on: train
variant: [base, cfinde]
k: 1..6
