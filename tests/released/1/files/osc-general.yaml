# Forces on the two oscillators add a, b and their adjoints: 15 generators in all.
name: Two coupled and driven oscillators
operators: {bosons: [a, b]}
real: [omega_a(t), omega_b(t), g(t)]
parameters: [f_a(t), f_b(t)]
hamiltonian: >
  omega_a(t) a† a + omega_b(t) b† b + g(t) (a + a†)(b + b†)
  + (f_a(t) a† + f_b(t) b† + h.c.)
