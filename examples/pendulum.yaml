# How many quantities does a double pendulum conserve? Five: predictions last longest at K = 5, and collapse at 6.
name: pendulum
dataset: 2pend
dt: 0.02
train-series: 300
test-series: 20
test-steps: 2500
variant: [base, dfinde]
k: 1..6
seeds: 3
iterations: 4000
