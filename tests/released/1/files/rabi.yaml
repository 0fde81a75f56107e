# On resonance Λ₁ = -i tan(Ωt/2) meets a pole at every inversion, while U stays smooth.
name: Rabi oscillations
generators:
  J+: [[0, 1], [0, 0]]
  Jz: [[1/2, 0], [0, -1/2]]
  J-: [[0, 0], [1, 0]]
real: [Omega(t), Delta]
hamiltonian: Omega(t)/2 (J+ + J-) + Delta Jz
evolve:
  time: [0, 12]
  points: 301
  values: {Omega(t): 1, Delta: 0}
  state: [0, 1]
  observe: {P_e: J+ J-}
