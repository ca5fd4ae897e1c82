# Three waves with a pump and damping.
state: [x, y, z]
rates:
  x: 6.75*y - 4*x + y*z
  y: 6.75*x - y - x*z
  z: -z + x*y
starts: { x: [-3, 3], y: [-3, 3], z: [0, 6] }
dt: 0.05
