# Sel'kov's model of glycolysis.
state: [x, y]
rates:
  x: -x + 0.08*y + x^2*y
  y: 0.6 - 0.08*y - x^2*y
starts: { x: [0.2, 1.5], y: [0.5, 2] }
dt: 0.2
