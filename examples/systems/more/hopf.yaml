# A circular limit cycle. Its radius is the same in every series, once it has settled.
state: [x, y]
rates: { x: 2*x*(1 - x^2 - y^2) - y, y: 2*y*(1 - x^2 - y^2) + x }
starts: { x: [-1.2, 1.2], y: [-1.2, 1.2] }
dt: 0.15
