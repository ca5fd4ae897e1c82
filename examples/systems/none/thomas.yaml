# Thomas's cyclically symmetric attractor.
state: [x, y, z]
rates:
  x: sin(y) - 0.19*x
  y: sin(z) - 0.19*y
  z: sin(x) - 0.19*z
starts: { x: [-3, 3], y: [-3, 3], z: [-3, 3] }
dt: 0.5
