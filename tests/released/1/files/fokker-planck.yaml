# dP/dt = H P for a particle in a moving harmonic trap. [x, D] = -1 makes D the derivative.
name: Ornstein-Uhlenbeck process
equation: linear
operators:
  canonical: {"[x, D]": -1}
real: [gamma(t), sigma(t), F(t)]
hamiltonian: gamma(t) D x - F(t) D + sigma(t) D^2
