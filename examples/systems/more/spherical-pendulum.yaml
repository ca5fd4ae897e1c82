# A pendulum that swings in any direction, by its tilt and the rates of its two angles.
state: [a, w, s]
rates: { a: w, w: s^2*sin(a)*cos(a) - 9.81*sin(a), s: -2*w*s*cos(a)/sin(a) }
starts: { a: [0.6, 1.3], w: [-1, 1], s: [2, 4] }
dt: 0.03
invariants: [w^2/2 + s^2*sin(a)^2/2 - 9.81*cos(a), s*sin(a)^2]
