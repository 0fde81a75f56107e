# Radiation pressure: cubic in the operators, yet its algebra has only five generators.
name: Optomechanics
operators: {bosons: [a, b]}
real: [omega_c, omega_m, g(t)]
hamiltonian: omega_c a† a + omega_m b† b - g(t) a† a (b + b†)
evolve:
  time: [0, 4 pi]
  values: {omega_c: 5, omega_m: 1, g(t): 0.3}
  state: {a: fock(2)}
  observe: {phonons: b† b}
