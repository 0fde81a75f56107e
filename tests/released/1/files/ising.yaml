# An open chain of n spins closes on so(2n), which grows as n² and not as 4ⁿ.
name: Transverse-field Ising chain
operators: {qubits: 3}
real: [J1, J2, h0(t), h1(t), h2(t)]
hamiltonian: J1 X0 X1 + J2 X1 X2 + h0(t) Z0 + h1(t) Z1 + h2(t) Z2
evolve:
  time: [0, 5]
  values: {J1: 1, J2: 1, h0(t): cos(t), h1(t): 1/2, h2(t): 1/2}
  state: "100"
  observe: {Z0: Z0, Z2: Z2}
