# Euler's equations of a free rigid body.
state: [p, q, r]
rates: { p: (1.7 - 2.9)*q*r, q: (2.9 - 1)*r*p/1.7, r: (1 - 1.7)*p*q/2.9 }
starts: { p: [-2, 2], q: [-2, 2], r: [-2, 2] }
dt: 0.1
invariants: [p^2 + 1.7*q^2 + 2.9*r^2, p^2 + 1.7^2*q^2 + 2.9^2*r^2]
