# Five sectors of Lorenz's ring of weather.
state: [a, b, c, d, f]
rates:
  a: (b - d)*f - a + 8
  b: (c - f)*a - b + 8
  c: (d - a)*b - c + 8
  d: (f - b)*c - d + 8
  f: (a - c)*d - f + 8
starts: { a: [-3, 8], b: [-3, 8], c: [-3, 8], d: [-3, 8], f: [-3, 8] }
dt: 0.04
