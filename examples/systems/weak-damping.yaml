# An oscillator that loses 9% of its energy over a series, and so conserves nothing.
state: [x, p]
rates:
  x: p
  p: -x - 0.003*p
starts: { x: [-1, 1], p: [-1, 1] }
dt: 0.1
