# The Shimizu-Morioka model of convection.
state: [x, y, z]
rates:
  x: y
  y: x - 0.75*y - x*z
  z: x^2 - 0.45*z
starts: { x: [-1, 1], y: [-0.5, 0.5], z: [0.3, 1.5] }
dt: 0.25
