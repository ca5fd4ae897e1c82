# A chaotic double pendulum, in angles and their rates.
state: [a1, a2, w1, w2]
rates:
  a1: w1
  a2: w2
  w1: ((-w2^2*sin(a1 - a2) - 19.62*sin(a1)) - cos(a1 - a2)*(w1^2*sin(a1 - a2) - 9.81*sin(a2)))/(2 - cos(a1 - a2)^2)
  w2: (2*(w1^2*sin(a1 - a2) - 9.81*sin(a2)) - cos(a1 - a2)*(-w2^2*sin(a1 - a2) - 19.62*sin(a1)))/(2 - cos(a1 - a2)^2)
starts: { a1: [1.5, 2.1], a2: [-2.5, 2.5], w1: [-0.5, 0.5], w2: [-0.5, 0.5] }
dt: 0.03
invariants:
  - w1^2 + w2^2/2 + w1*w2*cos(a1 - a2) - 19.62*cos(a1) - 9.81*cos(a2)
