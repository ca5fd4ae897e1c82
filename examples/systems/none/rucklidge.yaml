# Rucklidge's model of double convection.
state: [x, y, z]
rates:
  x: -2*x + 6.7*y - y*z
  y: x
  z: y^2 - z
starts: { x: [-3, 3], y: [-3, 3], z: [2, 8] }
dt: 0.1
