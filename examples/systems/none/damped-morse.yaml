# A molecule that slowly loses its vibration.
state: [r, p]
rates:
  r: p
  p: -2*exp(-r)*(1 - exp(-r)) - 0.004*p
starts: { r: [-0.3, 0.8], p: [-0.5, 0.5] }
dt: 0.15
