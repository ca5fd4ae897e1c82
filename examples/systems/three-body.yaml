# A close pair of stars with a third around it, about their centre of mass. The two orbits'
# own actions nearly hold as well.
state: [x1, x2, x3, y1, y2, y3, u1, u2, u3, v1, v2, v3]
hamiltonian: (u1^2 + v1^2)/2 - 1/sqrt((x1 - x2)^2 + (y1 - y2)^2) + (u2^2 + v2^2)/2 - 1/sqrt((x2 - x3)^2 + (y2 - y3)^2) + (u3^2 + v3^2)/2 - 1/sqrt((x3 - x1)^2 + (y3 - y1)^2)
draw:
  r: [0.8, 1.1]
  a: [0, 2*pi]
  s: [0.85*sqrt(2/r), 1.05*sqrt(2/r)]
  R: [4, 5]
  A: [0, 2*pi]
  S: [0.97*sqrt(3/R), 1.05*sqrt(3/R)]
starts:
  x1: r*cos(a)/2 - R*cos(A)/3
  x2: -r*cos(a)/2 - R*cos(A)/3
  x3: -x1 - x2
  y1: r*sin(a)/2 - R*sin(A)/3
  y2: -r*sin(a)/2 - R*sin(A)/3
  y3: -y1 - y2
  u1: -s*sin(a)/2 + S*sin(A)/3
  u2: s*sin(a)/2 + S*sin(A)/3
  u3: -u1 - u2
  v1: s*cos(a)/2 - S*cos(A)/3
  v2: -s*cos(a)/2 - S*cos(A)/3
  v3: -v1 - v2
dt: 0.1
invariants:
  - (u1^2 + v1^2)/2 - 1/sqrt((x1 - x2)^2 + (y1 - y2)^2) + (u2^2 + v2^2)/2 - 1/sqrt((x2 - x3)^2 + (y2 - y3)^2) + (u3^2 + v3^2)/2 - 1/sqrt((x3 - x1)^2 + (y3 - y1)^2)
  - x1*v1 - y1*u1 + x2*v2 - y2*u2 + x3*v3 - y3*u3
  - x1 + x2 + x3
  - y1 + y2 + y3
  - u1 + u2 + u3
  - v1 + v2 + v3
max-invariants: 8
