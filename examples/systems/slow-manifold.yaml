# A fast variable that follows a slow one. The curve that it keeps to is no law.
state: [x, y]
rates:
  x: -0.05*x
  y: -5*(y - x*x)
starts: { x: [-2, 2], y: [-1, 4] }
dt: 0.1
