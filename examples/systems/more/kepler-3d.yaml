# A planet in space, which has as many invariants as a moving state can.
state: [x, y, z, u, v, w]
hamiltonian: (u^2 + v^2 + w^2)/2 - 1/sqrt(x^2 + y^2 + z^2)
starts: { x: [0.8, 1.1], y: [-0.3, 0.3], z: [-0.5, 0.5], u: [-0.2, 0.2], v: [0.75, 1], w: [-0.4, 0.4] }
dt: 0.1
invariants:
  - (u^2 + v^2 + w^2)/2 - 1/sqrt(x^2 + y^2 + z^2)
  - x*v - y*u
  - y*w - z*v
  - z*u - x*w
  - v*(x*v - y*u) - w*(z*u - x*w) - x/sqrt(x^2 + y^2 + z^2)
