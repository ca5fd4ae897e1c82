# A free rigid body, with a different weak friction on each axis.
state: [p, q, r]
rates:
  p: -q*r - 0.004*p
  q: p*r - 0.009*q + 0.002*r
  r: -p*q/3 - 0.013*r
starts: { p: [-1.5, 1.5], q: [-1.5, 1.5], r: [-1.5, 1.5] }
dt: 0.2
