# Fermi, Pasta, Ulam and Tsingou's ring of eight masses, at a chaotic energy.
state: [r1, r2, r3, r4, r5, r6, r7, r8, p1, p2, p3, p4, p5, p6, p7, p8]
rates:
  r1: p2 - p1
  r2: p3 - p2
  r3: p4 - p3
  r4: p5 - p4
  r5: p6 - p5
  r6: p7 - p6
  r7: p8 - p7
  r8: p1 - p8
  p1: r1 + r1^3 - r8 - r8^3
  p2: r2 + r2^3 - r1 - r1^3
  p3: r3 + r3^3 - r2 - r2^3
  p4: r4 + r4^3 - r3 - r3^3
  p5: r5 + r5^3 - r4 - r4^3
  p6: r6 + r6^3 - r5 - r5^3
  p7: r7 + r7^3 - r6 - r6^3
  p8: r8 + r8^3 - r7 - r7^3
starts:
  r1: [-3, 3]
  r2: [-3, 3]
  r3: [-3, 3]
  r4: [-3, 3]
  r5: [-3, 3]
  r6: [-3, 3]
  r7: [-3, 3]
  r8: [-3, 3]
  p1: [-6, 6]
  p2: [-6, 6]
  p3: [-6, 6]
  p4: [-6, 6]
  p5: [-6, 6]
  p6: [-6, 6]
  p7: [-6, 6]
  p8: [-6, 6]
dt: 0.08
invariants:
  - r1 + r2 + r3 + r4 + r5 + r6 + r7 + r8
  - p1 + p2 + p3 + p4 + p5 + p6 + p7 + p8
  - p1^2/2 + r1^2/2 + r1^4/4 + p2^2/2 + r2^2/2 + r2^4/4 + p3^2/2 + r3^2/2 + r3^4/4 + p4^2/2 + r4^2/2 + r4^4/4 + p5^2/2 + r5^2/2 + r5^4/4 + p6^2/2 + r6^2/2 + r6^4/4 + p7^2/2 + r7^2/2 + r7^4/4 + p8^2/2 + r8^2/2 + r8^4/4
