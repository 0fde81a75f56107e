name: Warm driven cavity
description: A driven mode in a bath of n thermal photons, in the frame of the drive.
operators: {bosons: [a]}
real: [Delta, F, kappa, n]
hamiltonian: Delta a† a + F (a + a†)
dissipation: {a: kappa (n + 1), a†: kappa n}
evolve:
  time: [0, 20]
  values: {Delta: 1, F: 1, kappa: 0.4, n: 0.5}
  state: vacuum
  observe: [a† a]
