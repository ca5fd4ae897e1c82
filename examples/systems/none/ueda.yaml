# Ueda's driven spring. The last element is the drive's phase.
state: [x, v, s]
rates:
  x: v
  v: -0.05*v - x^3 + 7.5*cos(s)
  s: 1
starts: { x: [-3, 3], v: [-3, 3], s: [0, 6.28] }
dt: 0.1
