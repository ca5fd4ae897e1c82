# Lorenz's attractor, which conserves nothing.
state: [x, y, z]
rates:
  x: 10*(y - x)
  y: 28*x - y - x*z
  z: x*y - 8/3*z
starts: { x: [-15, 15], y: [-15, 15], z: [10, 40] }
dt: 0.02
