# A relativistic particle on a spring.
state: [x, p]
hamiltonian: sqrt(1 + p^2) + x^2/2
starts: { x: [-2.5, 2.5], p: [-3, 3] }
dt: 0.1
invariants:
  - sqrt(1 + p^2) + x^2/2
