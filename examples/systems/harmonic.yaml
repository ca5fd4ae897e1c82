# A harmonic oscillator (ODEBench, system 24).
state: [x, v]
rates:
  x: v
  v: -2.1*x
starts: { x: [-1, 1], v: [-1, 1] }
dt: 0.1
invariants:
  - v^2 + 2.1*x^2
