# A particle in a plane, on a spring whose force grows with the cube of its length.
state: [x, y, px, py]
rates:
  x: px
  y: py
  px: -(x^2 + y^2)*x
  py: -(x^2 + y^2)*y
starts: { x: [-1, 1], y: [-1, 1], px: [-1, 1], py: [-1, 1] }
dt: 0.1
invariants:
  - (px^2 + py^2)/2 + (x^2 + y^2)^2/4
  - x*py - y*px
