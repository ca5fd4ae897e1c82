# An epidemic in which immunity fades, so that only the total is conserved.
state: [S, I, R]
rates: { S: -0.6*S*I + 0.02*R, I: 0.6*S*I - 0.2*I, R: 0.2*I - 0.02*R }
starts: { S: [0.6, 1.5], I: [0.01, 0.2], R: [0, 0.3] }
dt: 0.3
invariants: [S + I + R]
