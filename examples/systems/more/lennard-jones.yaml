# Two atoms in the Lennard-Jones potential.
state: [r, p]
hamiltonian: p^2/2 + 1/r^12 - 2/r^6
starts: { r: [0.95, 1.2], p: [-0.6, 0.6] }
dt: 0.02
invariants: [p^2/2 + 1/r^12 - 2/r^6]
