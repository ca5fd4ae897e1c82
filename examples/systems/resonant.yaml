# Two oscillators whose frequencies are as 1 to 2, which gives a cubic invariant.
state: [x, y, px, py]
rates:
  x: px
  y: py
  px: -x
  py: -4*y
starts: { x: [-1, 1], y: [-0.5, 0.5], px: [-1, 1], py: [-1, 1] }
dt: 0.1
invariants:
  - x^2 + px^2
  - 4*y^2 + py^2
  - (px^2 - x^2)*py + 4*x*px*y
