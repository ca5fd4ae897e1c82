# Lü and Chen's attractor.
state: [x, y, z]
rates:
  x: 36*(y - x)
  y: 20*y - x*z
  z: x*y - 3*z
starts: { x: [-10, 10], y: [-10, 10], z: [12, 28] }
dt: 0.015
