# A fast binding step before a slow one. The balance of the fast step is no law.
state: [A, B, C, D]
rates: { A: -20*A*B + 10*C, B: -20*A*B + 10*C, C: 20*A*B - 10*C - 0.1*C + 0.05*D, D: 0.1*C - 0.05*D }
starts: { A: [0.5, 1.5], B: [0.5, 1.5], C: [0, 0.5], D: [0, 0.5] }
dt: 0.1
invariants: [A - B, A + C + D]
