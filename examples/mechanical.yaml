# The double pendulum with a mechanical NODE, alone and holding the formulas that Finde finds in its training series.
name: mechanical
dataset: 2pend
base: mechanical
variant: [base, cfinde]
k: 0
known: found
seeds: 3
