# The reaction of chlorine dioxide, iodine and malonic acid.
state: [x, y]
rates:
  x: 10 - x - 4*x*y/(1 + x^2)
  y: 2*x*(1 - y/(1 + x^2))
starts: { x: [0.5, 4], y: [3, 7] }
dt: 0.08
