# Two self-excited oscillators that lock together.
state: [x, y, u, v]
rates:
  x: u
  y: v
  u: -x + 0.4*(1 - x^2)*u + 0.3*(v - u)
  v: -1.2*y + 0.4*(1 - y^2)*v + 0.3*(u - v)
starts: { x: [-2, 2], y: [-2, 2], u: [-2, 2], v: [-2, 2] }
dt: 0.2
