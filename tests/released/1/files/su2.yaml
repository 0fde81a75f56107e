# A qubit in ladder operators. The commutators follow from the matrices.
name: su(2) in ladder operators
generators:
  J+: [[0, 1], [0, 0]]
  Jz: [[1/2, 0], [0, -1/2]]
  J-: [[0, 0], [1, 0]]
