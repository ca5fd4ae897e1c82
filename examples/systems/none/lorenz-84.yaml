# Lorenz's model of the westerly wind.
state: [x, y, z]
rates:
  x: -y^2 - z^2 - 0.25*x + 2
  y: x*y - 4*x*z - y + 1
  z: 4*x*y + x*z - z
starts: { x: [0, 2], y: [-1, 1], z: [-1, 1] }
dt: 0.08
