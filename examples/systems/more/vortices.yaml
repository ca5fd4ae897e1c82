# Three point vortices of equal strength.
state: [x1, x2, x3, y1, y2, y3]
hamiltonian: -log((x1 - x2)^2 + (y1 - y2)^2) - log((x2 - x3)^2 + (y2 - y3)^2) - log((x3 - x1)^2 + (y3 - y1)^2)
starts: { x1: [-2, -1], x2: [-0.3, 0.3], x3: [1, 2], y1: [-1, 1], y2: [-1, 1], y3: [-1, 1] }
dt: 0.04
invariants:
  - x1 + x2 + x3
  - y1 + y2 + y3
  - x1^2 + x2^2 + x3^2 + y1^2 + y2^2 + y3^2
  - log((x1 - x2)^2 + (y1 - y2)^2) + log((x2 - x3)^2 + (y2 - y3)^2) + log((x3 - x1)^2 + (y3 - y1)^2)
