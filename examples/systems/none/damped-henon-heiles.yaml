# A star in a galaxy, under weak drag.
state: [x, y, u, v]
rates:
  x: u
  y: v
  u: -x - 2*x*y - 0.005*u
  v: -y - x^2 + y^2 - 0.005*v
starts: { x: [-0.2, 0.2], y: [-0.2, 0.2], u: [-0.25, 0.25], v: [-0.25, 0.25] }
dt: 0.2
