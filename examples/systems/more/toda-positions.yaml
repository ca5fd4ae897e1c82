# A ring of three masses on exponential springs, by their positions about the centre of mass.
state: [q1, q2, q3, p1, p2, p3]
hamiltonian: (p1^2 + p2^2 + p3^2)/2 + exp(q1 - q2) + exp(q2 - q3) + exp(q3 - q1)
starts: { q1: [-1, 1], q2: [-1, 1], q3: [-1, 1], p1: [-1, 1], p2: [-1, 1], p3: -p1 - p2 }
dt: 0.1
invariants:
  - q1 + q2 + q3
  - p1 + p2 + p3
  - (p1^2 + p2^2 + p3^2)/2 + exp(q1 - q2) + exp(q2 - q3) + exp(q3 - q1)
  - p1*p2*p3 - p3*exp(q1 - q2) - p1*exp(q2 - q3) - p2*exp(q3 - q1)
