# Two oscillators whose frequencies have an irrational ratio, so there is no third invariant.
state: [x, y, px, py]
rates:
  x: px
  y: py
  px: -x
  py: -2*y
starts: { x: [-1, 1], y: [-1, 1], px: [-1, 1], py: [-1, 1] }
dt: 0.25
invariants:
  - x^2 + px^2
  - 2*y^2 + py^2
