# A bob on a rod, in Cartesian coordinates, pushed sideways by a force that differs between series.
state: [x, y, u, v]
inputs: { F: push*sin(pace*t + phase) }
draw: { push: [0.1, 0.4], pace: [0.4, 2], phase: [0, 6.283], rod: [0.8, 1.2], angle: [-1, 1], spin: [-0.5, 0.5] }
rates:
  x: u
  y: v
  u: F - x*(u^2 + v^2 + F*x - y)/(x^2 + y^2)
  v: -1 - y*(u^2 + v^2 + F*x - y)/(x^2 + y^2)
starts: { x: rod*sin(angle), y: -rod*cos(angle), u: rod*spin*cos(angle), v: rod*spin*sin(angle) }
dt: 0.08
invariants: [x^2 + y^2, x*u + y*v]
