# Excitatory and inhibitory neurons.
state: [E, I]
rates:
  E: -E + 1/(1 + exp(-1.3*(16*E - 12*I - 2.75)))
  I: -I + 1/(1 + exp(-2*(15*E - 3*I - 3.7)))
starts: { E: [0.05, 0.5], I: [0.05, 0.5] }
dt: 0.1
