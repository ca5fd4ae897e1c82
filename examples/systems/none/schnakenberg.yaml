# Schnakenberg's reaction.
state: [x, y]
rates:
  x: 0.1 - x + x^2*y
  y: 0.6 - x^2*y
starts: { x: [0.3, 1.5], y: [0.5, 2] }
dt: 0.2
