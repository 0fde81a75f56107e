name: Jaynes-Cummings model
description: An excited atom in a coherent field. Its Rabi oscillation collapses, and revives near t = 2π α/g.
operators: {bosons: [a], qubits: 1}
real: [g, Delta]
hamiltonian: Delta/2 σz + g (a σ+ + a† σ-)
conserved: {N: a† a + σ+ σ-}
evolve:
  time: [0, 50]
  points: 1001
  values: {g: 1, Delta: 0}
  state: {a: coherent(5), qubits: "0"}
  observe: [σz]
