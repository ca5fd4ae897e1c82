# Van der Pol's oscillator. The equation of its limit cycle is no law.
state: [x, v]
rates:
  x: v
  v: -x - 0.43*(x*x - 1)*v
starts: { x: [-3, 3], v: [-3, 3] }
dt: 0.2
