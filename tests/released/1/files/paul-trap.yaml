name: Paul trap
description: An ion in a radio-frequency trap, which obeys Mathieu's equation x'' + (a − 2q cos 2t) x = 0.
operators: {canonical: {"[x, p]": i}}
real: [a, q]
hamiltonian: p^2/2 + (a - 2 q cos(2 t)) x^2/2
evolve:
  time: [0, 30]
  period: pi
  values: {a: 0, q: 0.3}
  state: {x: coherent(1)}
  observe: [x]
