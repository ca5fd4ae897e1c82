# Two oscillators of one frequency, which have a third invariant beside their energies.
state: [x, y, px, py]
rates:
  x: px
  y: py
  px: -x
  py: -y
starts: { x: [-1, 1], y: [-1, 1], px: [-1, 1], py: [-1, 1] }
dt: 0.1
invariants:
  - x^2 + px^2
  - y^2 + py^2
  - x*py - y*px
