# Two coupled springs, of which one has weak friction.
state: [x, y, u, v]
rates:
  x: u
  y: v
  u: -x + 0.2*(y - x) - 0.02*u
  v: -1.3*y + 0.2*(x - y)
starts: { x: [-1, 1], y: [-1, 1], u: [-1, 1], v: [-1, 1] }
dt: 0.2
