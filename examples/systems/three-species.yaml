# Three species that prey on one another in a cycle.
state: [x, y, z]
rates:
  x: x*(y - z)
  y: y*(z - x)
  z: z*(x - y)
starts: { x: [0.3, 1.5], y: [0.3, 1.5], z: [0.3, 1.5] }
dt: 0.1
invariants:
  - x + y + z
  - x*y*z
