# The Brusselator with a periodic feed. The last element is its phase.
state: [x, y, s]
rates:
  x: 0.4 - 2.2*x + x^2*y + 0.08*cos(s)
  y: 1.2*x - x^2*y
  s: 0.85
starts: { x: [0.2, 0.8], y: [2, 3.5], s: [0, 6.28] }
dt: 0.3
