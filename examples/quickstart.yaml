# How many quantities does the FitzHugh-Nagumo circuit conserve? Two: the table falls off a cliff at K = 3.
name: quickstart
dataset: fhn
variant: [base, cfinde, dfinde]
k: 1..3
seeds: 3
iterations: 5000
