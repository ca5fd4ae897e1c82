# Van der Pol's oscillator, driven. The last element is the drive's phase.
state: [x, v, s]
rates:
  x: v
  v: -x + (1 - x^2)*v + 1.2*cos(s)
  s: 0.63
starts: { x: [-2, 2], v: [-2, 2], s: [0, 6.28] }
dt: 0.15
