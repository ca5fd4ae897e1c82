# A gene that represses itself through two further stages.
state: [m, p, r]
rates:
  m: 1/(1 + r^12) - 0.4*m
  p: m - 0.4*p
  r: p - 0.4*r
starts: { m: [0, 0.5], p: [0.2, 1], r: [0.8, 2] }
dt: 0.25
