# Delayed feedback, with the delay as a chain of stages.
state: [x, a, b, c]
rates:
  x: 2*c/(1 + c^10) - x
  a: 2*(x - a)
  b: 2*(a - b)
  c: 2*(b - c)
starts: { x: [0.5, 1.3], a: [0.5, 1.3], b: [0.5, 1.3], c: [0.5, 1.3] }
dt: 0.2
