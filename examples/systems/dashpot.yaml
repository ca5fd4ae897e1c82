# Two masses joined by a spring and a weak damper. They keep their momentum alone.
state: [r, u, v]
rates:
  r: v - u
  u: r + 0.01*(v - u)
  v: -r - 0.01*(v - u)
starts: { r: [-1, 1], u: [-1, 1], v: [-1, 1] }
dt: 0.1
invariants:
  - u + v
