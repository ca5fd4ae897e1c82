# Predators that can be sated, on prey that can be crowded.
state: [x, y]
rates:
  x: x*(1 - x/4) - x*y/(1 + x)
  y: y*(x/(1 + x) - 0.5)
starts: { x: [0.5, 3], y: [0.5, 2] }
dt: 0.3
