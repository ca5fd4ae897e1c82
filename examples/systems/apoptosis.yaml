# A model of cell death (ODEBench, system 53). It soon settles, which tempts a second law.
state: [x, y, z]
rates:
  x: 0.1 - 0.4*x*y/(0.1 + x) - 0.05*x
  y: (0.6*z*(0.1 + y) - 0.2*y/(0.1 + y) - 7.95*x*y/(2 + y))
  z: -(0.6*z*(0.1 + y) - 0.2*y/(0.1 + y) - 7.95*x*y/(2 + y))
starts: { x: [0.01, 0.5], y: [0.1, 1], z: [0.3, 2] }
dt: 0.1
invariants:
  - y + z
