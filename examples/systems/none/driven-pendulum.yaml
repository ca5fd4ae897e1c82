# A damped pendulum with a periodic torque. The last element is its phase.
state: [a, w, s]
rates:
  a: w
  w: -0.5*w - sin(a) + 1.15*cos(s)
  s: 2/3
starts: { a: [-3, 3], w: [-1, 1], s: [0, 6.28] }
dt: 0.25
