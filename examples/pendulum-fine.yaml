# The double pendulum sampled ten times as often as the paper prints, where its figures come nearer.
name: pendulum-fine
dataset: 2pend
dt: 0.01
variant: [base, dfinde]
k: 5
