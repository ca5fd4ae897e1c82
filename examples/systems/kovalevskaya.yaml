# Kovalevskaya's spinning top, whose fourth invariant is quartic.
state: [p, q, r, a, b, c]
rates:
  p: q*r/2
  q: -(p*r + c)/2
  r: b
  a: r*b - q*c
  b: p*c - r*a
  c: q*a - p*b
starts:
  p: [-1, 1]
  q: [-1, 1]
  r: [-1, 1]
  a: [-1, 1]
  b: [-1, 1]
  c: [-1, 1]
dt: 0.1
invariants:
  - p^2 + q^2 + r^2/2 - a
  - a^2 + b^2 + c^2
  - 2*p*a + 2*q*b + r*c
  - (p^2 - q^2 + a)^2 + (2*p*q + b)^2
