# Lorenz's equations with a fourth, slow variable.
state: [x, y, z, w]
rates:
  x: 10*(y - x) + w
  y: 28*x - y - x*z
  z: x*y - 8*z/3
  w: -y*z - w
starts: { x: [-10, 10], y: [-10, 10], z: [15, 35], w: [-20, 20] }
dt: 0.02
