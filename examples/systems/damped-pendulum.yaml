# A pendulum with friction. Its energy is nearly conserved.
state: [a, w]
rates:
  a: w
  w: -sin(a) - 0.05*w
starts: { a: [-2, 2], w: [-1, 1] }
dt: 0.1
