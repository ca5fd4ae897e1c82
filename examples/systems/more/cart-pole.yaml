# A pendulum that hangs from a free cart, by its angle and the two velocities.
state: [a, w, v]
rates:
  a: w
  w: -(0.4*w^2*sin(a)*cos(a) + 1.4*9.81*sin(a))/(1 + 0.4*sin(a)^2)
  v: 0.4*sin(a)*(w^2 + 9.81*cos(a))/(1 + 0.4*sin(a)^2)
starts: { a: [-2, 2], w: [-1, 1], v: [-1, 1] }
dt: 0.03
invariants: [1.4*v + 0.4*w*cos(a), 0.7*v^2 + 0.4*v*w*cos(a) + 0.2*w^2 - 3.924*cos(a)]
