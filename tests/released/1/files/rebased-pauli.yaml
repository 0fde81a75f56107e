name: su(2) in the Pauli basis
generators:
  g1: [[0, 1], [0, 0]]
  g2: [[1, 0], [0, -1]]
  g3: [[0, 0], [1, 0]]
