# A planet about a fixed sun: energy, angular momentum, and the direction of the ellipse.
state: [x, y, px, py]
rates:
  x: px
  y: py
  px: -x/(x*x + y*y)^1.5
  py: -y/(x*x + y*y)^1.5
draw: { r: [0.8, 1.4], a: [0, 2*pi], speed: [0.75/sqrt(r), 1.15/sqrt(r)] }
starts: { x: r*cos(a), y: r*sin(a), px: -speed*sin(a), py: speed*cos(a) }
dt: 0.1
invariants:
  - (px^2 + py^2)/2 - 1/sqrt(x^2 + y^2)
  - x*py - y*px
  - py*(x*py - y*px) - x/sqrt(x^2 + y^2)
