# A pendulum in Cartesian coordinates. Two of its invariants are the rod's constraints.
state: [x, y, u, v]
rates:
  x: u
  y: v
  u: x*(y - u*u - v*v)/(x*x + y*y)
  v: y*(y - u*u - v*v)/(x*x + y*y) - 1
draw: { a: [-1.2, 1.2], w: [-1, 1] }
starts: { x: sin(a), y: -cos(a), u: w*cos(a), v: w*sin(a) }
dt: 0.1
invariants:
  - (u^2 + v^2)/2 + y
  - x^2 + y^2
  - x*u + y*v
