# Hastings and Powell's chain of three species.
state: [x, y, z]
rates:
  x: x*(1 - x) - 5*x*y/(1 + 3*x)
  y: 5*x*y/(1 + 3*x) - 0.1*y*z/(1 + 2*y) - 0.4*y
  z: 0.1*y*z/(1 + 2*y) - 0.01*z
starts: { x: [0.5, 0.9], y: [0.1, 0.3], z: [8, 10] }
dt: 1.5
