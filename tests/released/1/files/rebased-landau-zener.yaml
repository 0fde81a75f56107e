name: Landau-Zener transition
operators:
  qubits: 1
real: [v, g]
generators:
  g1: X0 + i Y0
  g2: Z0
  g3: X0 - i Y0
hamiltonian: g X0 + (v t/2) Z0
evolve:
  time: [-20, 20]
  points: 801
  values:
    v: 1
    g: 0.3
  state: 0
  observe:
    P_stay: (1/2) Z0 + 1/2
