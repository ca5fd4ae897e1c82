# The Burke-Shaw attractor.
state: [x, y, z]
rates:
  x: -10*(x + y)
  y: -y - 10*x*z
  z: 10*x*y + 4.272
starts: { x: [-1, 1], y: [-1, 1], z: [-1, 1] }
dt: 0.03
