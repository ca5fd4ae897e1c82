# Chua's circuit, with a cubic diode.
state: [x, y, z]
rates:
  x: 10*(y - x^3/16 + x/6)
  y: x - y + z
  z: -14.3*y
starts: { x: [0.2, 1], y: [-0.2, 0.2], z: [-0.5, 0.5] }
dt: 0.1
