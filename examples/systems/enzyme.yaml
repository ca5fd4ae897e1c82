# An enzyme S1 turns S2 into S4 through the complex S3 (SBML Test Suite, case 19).
state: [S1, S2, S3, S4]
rates:
  S1: -1000*S1*S2 + 0.9*S3 + 0.7*S3
  S2: -1000*S1*S2 + 0.9*S3
  S3: 1000*S1*S2 - 0.9*S3 - 0.7*S3
  S4: 0.7*S3
starts: { S1: [0.001, 0.003], S2: [0.001, 0.003], S3: [0, 0.001], S4: [0, 0.001] }
dt: 0.02
invariants:
  - S1 + S3
  - S2 + S3 + S4
