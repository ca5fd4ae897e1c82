# A limit cycle, and a third column that follows it quickly.
state: [x, y, z]
rates:
  x: 0.1*x - y - 0.1*x*z
  y: x + 0.1*y - 0.1*y*z
  z: -10*(z - x^2 - y^2)
starts: { x: [-1, 1], y: [-1, 1], z: [0, 1] }
dt: 0.1
