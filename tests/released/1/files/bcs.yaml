# Two fermions of opposite momentum and spin: Anderson's pseudospin.
name: A BCS pair
operators: {fermions: [c, d]}
real: [epsilon]
parameters: [Delta(t)]
hamiltonian: epsilon (c† c + d† d - 1) + (Delta(t) c† d† + h.c.)
evolve:
  time: [0, 10]
  values: {epsilon: 1/2, Delta(t): 1}
  state: vacuum
  observe: {pairs: c† c}
