# A mass that swings on a spring, at a chaotic energy.
state: [x, y, u, v]
hamiltonian: (u^2 + v^2)/2 + 20*(sqrt(x^2 + y^2) - 1)^2 + 9.81*y
starts: { x: [0.7, 1.2], y: [-1, -0.4], u: [-1, 1], v: [-1, 1] }
dt: 0.04
invariants: [(u^2 + v^2)/2 + 20*(sqrt(x^2 + y^2) - 1)^2 + 9.81*y]
