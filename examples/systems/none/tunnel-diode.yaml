# A resonant circuit whose oscillation slowly grows.
state: [V, I]
rates:
  V: -I + 0.01*(V - V^3/3)
  I: V
starts: { V: [-1, 1], I: [-1, 1] }
dt: 0.2
