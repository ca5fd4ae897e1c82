# A pendulum with weak quadratic drag.
state: [a, w]
rates:
  a: w
  w: -sin(a) - 0.01*w*abs(w)
starts: { a: [-2, 2], w: [-0.5, 0.5] }
dt: 0.2
