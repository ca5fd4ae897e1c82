# Three genes that repress one another in a ring.
state: [a, b, c]
rates:
  a: 10/(1 + c^3) - a
  b: 10/(1 + a^3) - b
  c: 10/(1 + b^3) - c
starts: { a: [0.5, 4], b: [0.5, 4], c: [0.5, 4] }
dt: 0.1
