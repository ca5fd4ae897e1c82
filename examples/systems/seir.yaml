# An epidemic with a latent stage (ODEBench, system 63).
state: [S, E, I, R]
rates:
  S: -0.28*S*I
  E: 0.28*S*I - 0.47*E
  I: 0.47*E - 0.3*I
  R: 0.3*I
starts: { S: [0.5, 3], E: [0, 0.5], I: [0.05, 0.5], R: [0, 0.5] }
dt: 0.1
invariants:
  - S + E + I + R
  - log(S) + 0.28/0.3*R
