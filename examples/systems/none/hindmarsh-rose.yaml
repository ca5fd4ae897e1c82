# A bursting neuron.
state: [x, y, z]
rates:
  x: y - x^3 + 3*x^2 - z + 3.2
  y: 1 - 5*x^2 - y
  z: 0.006*(4*(x + 1.6) - z)
starts: { x: [-1, 1], y: [-5, 0], z: [2.8, 3.3] }
dt: 0.3
