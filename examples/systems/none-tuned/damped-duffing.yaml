# A hard spring with weak friction.
state: [x, v]
rates:
  x: v
  v: -x - x^3 - 0.01*v
starts: { x: [-1.5, 1.5], v: [-1, 1] }
dt: 0.1
