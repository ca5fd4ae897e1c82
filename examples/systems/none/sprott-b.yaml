# Sprott's flow B.
state: [x, y, z]
rates:
  x: y*z
  y: x - y
  z: 1 - x*y
starts: { x: [-1, 1], y: [-1, 1], z: [-1, 1] }
dt: 0.2
