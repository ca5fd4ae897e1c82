# FitzHugh and Nagumo's neuron, in two variables.
state: [v, w]
rates:
  v: v - v^3/3 - w + 0.5
  w: 0.08*(v + 0.7 - 0.8*w)
starts: { v: [-2, 2], w: [-0.3, 1.3] }
dt: 0.5
