name: Degenerate parametric oscillator
description: A lossy mode under a two-photon pump, which squeezes it below threshold.
operators: {bosons: [a]}
real: [epsilon, kappa]
hamiltonian: i epsilon/2 (a†^2 - a^2)
dissipation: {a: kappa}
evolve:
  time: [0, 20]
  values: {epsilon: 0.3, kappa: 1}
  state: vacuum
  observe: [a† a, -(a - a†)^2]
