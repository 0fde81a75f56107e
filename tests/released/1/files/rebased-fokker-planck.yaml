name: Ornstein-Uhlenbeck process
equation: linear
operators:
  canonical:
    "[x, D]": -1
real: [gamma(t), sigma(t), F(t)]
generators:
  g1: x D + 1
  g2: D
  g3: D^2
hamiltonian: gamma(t) x D - F(t) D + sigma(t) D^2 + gamma(t)
