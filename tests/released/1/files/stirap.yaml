# The Stokes pulse comes before the pump, and moves level 1 to level 3 without filling level 2.
name: STIRAP
family: su(3)
real: [Omega_p(t), Omega_s(t), Delta]
hamiltonian: Omega_p(t)/2 (g1 + g6) + Omega_s(t)/2 (g3 + g8) + Delta/3 (g5 - g4)
evolve:
  time: [-6, 6]
  values:
    Omega_p(t): 20 exp(-(t - 1)^2/4)
    Omega_s(t): 20 exp(-(t + 1)^2/4)
    Delta: 1
  state: [1, 0, 0]
  observe: {P1: g1 g6, P2: g6 g1, P3: g7 g2}
