# Chen's attractor.
state: [x, y, z]
rates:
  x: 35*(y - x)
  y: -7*x - x*z + 28*y
  z: x*y - 3*z
starts: { x: [-10, 10], y: [-10, 10], z: [15, 30] }
dt: 0.015
