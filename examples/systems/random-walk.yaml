# Pure diffusion. The series stay far apart, so each column looks steady.
state: [x, y, z]
rates:
  x: 0
  y: 0
  z: 0
starts: { x: [-10, 10], y: [-10, 10], z: [-10, 10] }
dt: 0.1
diffusion: 0.3
