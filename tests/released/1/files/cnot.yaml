# A pulse of area π on the projector (1 - Z0)(1 - X1)/4 is exactly a CNOT, with qubit 0 as control.
name: A pulse that makes a CNOT
operators: {qubits: 2}
real: [Omega(t)]
hamiltonian: Omega(t) (1 - Z0)(1 - X1)/4
evolve:
  time: [0, 1]
  values: {Omega(t): 2 pi sin(pi t)^2}
  state: "10"
  observe: {control: Z0, target: Z1}
