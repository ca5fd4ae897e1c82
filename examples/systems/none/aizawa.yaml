# A flow round a sphere and along its axis.
state: [x, y, z]
rates:
  x: (z - 0.7)*x - 3.5*y
  y: 3.5*x + (z - 0.7)*y
  z: 0.6 + 0.95*z - z^3/3 - (x^2 + y^2)*(1 + 0.25*z) + 0.1*z*x^3
starts: { x: [0.1, 1], y: [-1, 1], z: [0, 1] }
dt: 0.08
