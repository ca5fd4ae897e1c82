# A ring of four masses on exponential springs, in stretches and momenta. It is integrable.
state: [r1, r2, r3, r4, p1, p2, p3, p4]
rates:
  r1: p2 - p1
  r2: p3 - p2
  r3: p4 - p3
  r4: p1 - p4
  p1: exp(-r4) - exp(-r1)
  p2: exp(-r1) - exp(-r2)
  p3: exp(-r2) - exp(-r3)
  p4: exp(-r3) - exp(-r4)
starts:
  r1: [-1, 1]
  r2: [-1, 1]
  r3: [-1, 1]
  r4: [-1, 1]
  p1: [-1, 1]
  p2: [-1, 1]
  p3: [-1, 1]
  p4: [-1, 1]
dt: 0.1
invariants:
  - r1 + r2 + r3 + r4
  - p1 + p2 + p3 + p4
  - p1^2/2 + exp(-r1) + p2^2/2 + exp(-r2) + p3^2/2 + exp(-r3) + p4^2/2 + exp(-r4)
  - p1^3/3 + (p1 + p2)*exp(-r1) + p2^3/3 + (p2 + p3)*exp(-r2) + p3^3/3 + (p3 + p4)*exp(-r3) + p4^3/3 + (p4 + p1)*exp(-r4)
  - p1^4/4 + (p1^2 + p1*p2 + p2^2)*exp(-r1) + exp(-2*r1)/2 + exp(-r1 - r2) + p2^4/4 + (p2^2 + p2*p3 + p3^2)*exp(-r2) + exp(-2*r2)/2 + exp(-r2 - r3) + p3^4/4 + (p3^2 + p3*p4 + p4^2)*exp(-r3) + exp(-2*r3)/2 + exp(-r3 - r4) + p4^4/4 + (p4^2 + p4*p1 + p1^2)*exp(-r4) + exp(-2*r4)/2 + exp(-r4 - r1)
