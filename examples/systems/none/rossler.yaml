# Rössler's attractor.
state: [x, y, z]
rates:
  x: -y - z
  y: x + 0.2*y
  z: 0.2 + z*(x - 5.7)
starts: { x: [-6, 6], y: [-6, 6], z: [0, 0.5] }
dt: 0.15
