# The algebra of osc.yaml with no table: symdyn closes the Hamiltonian's terms itself.
name: Two coupled oscillators, from their Hamiltonian
operators: {bosons: [a, b]}
real: [omega_a(t), omega_b(t), g(t)]
hamiltonian: omega_a(t) a† a + omega_b(t) b† b + g(t) (a + a†)(b + b†)
