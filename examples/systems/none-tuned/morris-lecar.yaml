# A neuron that fires regularly.
state: [V, w]
rates:
  V: (100 - 2*(V + 60) - 2.2*(1 + tanh((V + 1.2)/18))*(V - 120) - 8*w*(V + 84))/20
  w: 0.02*(0.5*(1 + tanh((V - 2)/30)) - w)*(exp((V - 2)/60) + exp((2 - V)/60))
starts: { V: [-60, 20], w: [0, 0.5] }
dt: 2
