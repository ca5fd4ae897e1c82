# Rayleigh's model of a reed.
state: [x, v]
rates:
  x: v
  v: -x + 0.5*(v - v^3)
starts: { x: [-2, 2], v: [-2, 2] }
dt: 0.15
