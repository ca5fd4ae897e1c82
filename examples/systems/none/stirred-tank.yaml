# An exothermic reaction in a stirred tank.
state: [c, T]
rates:
  c: -c + 0.1*(1 - c)*exp(T)
  T: -3*T + 1.4*(1 - c)*exp(T)
starts: { c: [0.1, 0.8], T: [0.5, 3] }
dt: 0.03
