# Lotka and Volterra's species, with slight crowding of the prey.
state: [x, y]
rates:
  x: x*(1 - 0.01*x - y)
  y: y*(x - 1)
starts: { x: [0.4, 2], y: [0.4, 2] }
dt: 0.15
