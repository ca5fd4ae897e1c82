# Three stiffening springs in a row, with weak friction.
state: [a, b, c, u, v, w]
rates:
  a: u
  b: v
  c: w
  u: b - 2*a - a^3 - 0.01*u
  v: a + c - 2*b - 0.01*v
  w: b - 2*c - c^3 - 0.01*w
starts: { a: [-1, 1], b: [-1, 1], c: [-1, 1], u: [-1, 1], v: [-1, 1], w: [-1, 1] }
dt: 0.2
