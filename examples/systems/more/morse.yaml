# A diatomic molecule in Morse's potential.
state: [r, p]
parameters: { depth: 2.5, a: 0.8 }
hamiltonian: p^2/2 + depth*(1 - exp(-a*r))^2
starts: { r: [-0.4, 1], p: [-1, 1] }
dt: 0.1
invariants: [p^2/2 + depth*(1 - exp(-a*r))^2]
