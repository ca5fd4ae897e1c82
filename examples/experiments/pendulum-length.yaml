# Pendulums of different lengths. Each series draws its own.
state: [a, w]
parameters: { L: [0.4, 1.6] }
rates: { a: w, w: -9.81*sin(a)/L }
starts: { a: [-2, 2], w: [-1, 1] }
dt: 0.03
invariants: [L*w^2/2 - 9.81*cos(a)]
