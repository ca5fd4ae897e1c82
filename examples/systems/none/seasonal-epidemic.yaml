# An epidemic with births and seasons. The last element is the season.
state: [S, I, s]
rates:
  S: 0.1 - 3*(1 + 0.2*cos(s))*S*I - 0.1*S
  I: 3*(1 + 0.2*cos(s))*S*I - 1.1*I
  s: 0.5
starts: { S: [0.3, 0.6], I: [0.02, 0.1], s: [0, 6.28] }
dt: 0.25
