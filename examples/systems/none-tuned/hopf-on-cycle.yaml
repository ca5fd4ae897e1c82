# A circular limit cycle, from starts close to it.
state: [x, y]
rates:
  x: x - 2*y - x*(x^2 + y^2)
  y: 2*x + y - y*(x^2 + y^2)
starts: { x: [0.9, 1.1], y: [-0.2, 0.2] }
dt: 0.1
