# One mode that is squeezed by kappa and displaced by f.
name: Driven parametric oscillator
operators: {bosons: [a]}
real: [omega]
parameters: [kappa(t), f(t)]
hamiltonian: omega a† a + (kappa(t) a†^2 + f(t) a† + h.c.)
evolve:
  time: [0, 20]
  values: {omega: 1, kappa(t): 0.03 exp(-2i t), f(t): 0.1 cos(t)}
  state: vacuum
  observe: {n: a† a, x: (a + a†)/sqrt(2)}
