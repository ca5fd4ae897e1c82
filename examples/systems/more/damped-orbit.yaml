# A planet under weak drag. Its energy and angular momentum both decay.
state: [x, y, u, v]
rates: { x: u, y: v, u: -x/(x^2 + y^2)^1.5 - 0.002*u, v: -y/(x^2 + y^2)^1.5 - 0.002*v }
starts: { x: [0.8, 1.2], y: [-0.4, 0.4], u: [-0.2, 0.2], v: [0.75, 1.05] }
dt: 0.1
