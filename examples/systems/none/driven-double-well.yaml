# A buckled beam, shaken. The last element is the drive's phase.
state: [x, v, s]
rates:
  x: v
  v: x - x^3 - 0.25*v + 0.3*cos(s)
  s: 1
starts: { x: [-1.5, 1.5], v: [-0.6, 0.6], s: [0, 6.28] }
dt: 0.2
