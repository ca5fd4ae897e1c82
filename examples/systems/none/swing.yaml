# A damped pendulum whose pivot is shaken. The last element is the phase.
state: [a, w, s]
rates:
  a: w
  w: -0.1*w - (1 + 0.6*cos(s))*sin(a)
  s: 2
starts: { a: [-1.5, 1.5], w: [-0.5, 0.5], s: [0, 6.28] }
dt: 0.15
