# A chemical oscillator, which conserves nothing.
state: [x, y]
rates: { x: 1 + x^2*y - 3.3*x, y: 2.3*x - x^2*y }
starts: { x: [0.5, 2], y: [1, 3] }
dt: 0.15
