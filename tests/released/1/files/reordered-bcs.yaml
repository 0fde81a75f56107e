name: A BCS pair
operators:
  fermions: [c, d]
real: [epsilon]
parameters:
  Delta(t):
  epsilon: 1/3
hamiltonian: epsilon (c† c + d† d - 1) + (Delta(t) c† d† + h.c.)
evolve:
  time: [0, 10]
  values:
    epsilon: 1/2
    Delta(t): 1
  state: vacuum
  observe:
    pairs: c† c
order: [3, 2, 1]
