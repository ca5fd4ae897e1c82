# Three compartments, of which one leaks slowly. Their total falls by about 2%.
state: [a, b, c]
rates: { a: -a + 0.5*b, b: a - 0.8*b + 0.2*c, c: 0.3*b - 0.203*c }
starts: { a: [0, 2], b: [0, 1], c: [0, 1] }
dt: 0.05
