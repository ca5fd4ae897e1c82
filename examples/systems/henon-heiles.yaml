# Hénon and Heiles' star in a galaxy, at energies where most orbits are chaotic.
state: [x, y, px, py]
rates:
  x: px
  y: py
  px: -x - 2*x*y
  py: -y - x*x + y*y
draw: { energy: [0.13, 0.165], a: [0, 2*pi] }
starts:
  x: [-0.3, 0.3]
  y: [-0.3, 0.3]
  px: cos(a)*sqrt(2*energy - x^2 - y^2 - 2*x^2*y + 2*y^3/3)
  py: sin(a)*sqrt(2*energy - x^2 - y^2 - 2*x^2*y + 2*y^3/3)
dt: 0.25
invariants:
  - (px^2 + py^2 + x^2 + y^2)/2 + x^2*y - y^3/3
