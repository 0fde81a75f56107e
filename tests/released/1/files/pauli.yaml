# i/2 times the Pauli matrices. Here det ξ has zeros; `symdyn basis pauli` mends that.
name: su(2) in the Pauli basis
generators:
  - [[0, i/2], [i/2, 0]]
  - [[0, 1/2], [-1/2, 0]]
  - [[i/2, 0], [0, -i/2]]
