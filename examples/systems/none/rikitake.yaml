# Rikitake's two-disc dynamo.
state: [x, y, z]
rates:
  x: -2*x + z*y
  y: -2*y + (z - 5)*x
  z: 1 - x*y
starts: { x: [-2, 2], y: [-2, 2], z: [3, 7] }
dt: 0.1
