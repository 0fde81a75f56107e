# A mirror that shakes at the sum of two frequencies makes pairs of photons from the vacuum.
name: Dynamical Casimir effect in two modes
operators: {bosons: [a, b]}
real: [omega_a, omega_b, g(t)]
hamiltonian: omega_a a† a + omega_b b† b + g(t) (a + a†)(b + b†)
evolve:
  time: [0, 30]
  points: 301
  values: {omega_a: 1, omega_b: 1.3, g(t): 0.1 cos(2.3 t)}
  state: vacuum
  observe: {n_a: a† a, n_b: b† b}
