# Lotka and Volterra's predator and prey (ODEBench, system 27).
state: [x, y]
rates:
  x: x*(1.84 - 1.45*y)
  y: y*(1.62*x - 3)
starts: { x: [0.7, 3], y: [0.5, 2.5] }
dt: 0.05
invariants:
  - 1.62*x - 3*log(x) + 1.45*y - 1.84*log(y)
