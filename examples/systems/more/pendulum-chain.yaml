# Three pendulums joined by torsion springs.
state: [a1, a2, a3, w1, w2, w3]
hamiltonian: (w1^2 + w2^2 + w3^2)/2 - cos(a1) - cos(a2) - cos(a3) + 0.3*((a2 - a1)^2 + (a3 - a2)^2)
starts: { a1: [-2.5, 2.5], a2: [-2.5, 2.5], a3: [-2.5, 2.5], w1: [-1, 1], w2: [-1, 1], w3: [-1, 1] }
dt: 0.15
invariants: [(w1^2 + w2^2 + w3^2)/2 - cos(a1) - cos(a2) - cos(a3) + 0.3*((a2 - a1)^2 + (a3 - a2)^2)]
