# A ball that slowly settles in one of two wells.
state: [x, v]
rates:
  x: v
  v: x - x^3 - 0.008*v
starts: { x: [-1.8, 1.8], v: [-0.7, 0.7] }
dt: 0.15
