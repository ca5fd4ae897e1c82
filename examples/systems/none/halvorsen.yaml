# Halvorsen's attractor.
state: [x, y, z]
rates:
  x: -1.4*x - 4*y - 4*z - y^2
  y: -1.4*y - 4*z - 4*x - z^2
  z: -1.4*z - 4*x - 4*y - x^2
starts: { x: [-6, -4], y: [-1, 1], z: [-1, 1] }
dt: 0.04
