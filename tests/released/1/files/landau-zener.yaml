# A sweep through an avoided crossing. At long times P_stay tends to exp(-2π g²/v).
name: Landau-Zener transition
operators: {qubits: 1}
real: [v, g]
hamiltonian: v t/2 Z0 + g X0
evolve:
  time: [-20, 20]
  points: 801
  values: {v: 1, g: 0.3}
  state: "0"
  observe: {P_stay: (1 + Z0)/2}
