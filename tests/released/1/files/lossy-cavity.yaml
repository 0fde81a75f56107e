name: Lossy cavity
description: A mode that leaks into a cold bath.
operators: {bosons: [a]}
real: [omega, kappa]
hamiltonian: omega a† a
dissipation: {a: kappa}
evolve:
  time: [0, 20]
  values: {omega: 1, kappa: 0.2}
  state: {a: coherent(2)}
  observe: [a† a, a + a†]
