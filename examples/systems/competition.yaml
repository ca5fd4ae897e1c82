# Two species, of which one dies out (ODEBench, system 26). Most rows are at rest.
state: [x, y]
rates:
  x: x*(3 - x - 2*y)
  y: y*(2 - x - y)
starts: { x: [0.1, 3], y: [0.1, 3] }
dt: 0.1
