"""Input files that tests of several parts start from."""

SU11 = """name: Álgebra
parameters: [w, f(t)]
generators: [Kp, K0, Km]
commutators:
  [K0, Kp]: Kp
  [K0, Km]: -Km
  "Km, Kp": 2*K0
hamiltonian: w^2 K0 + f(t) (Kp + Km)
"""


def qubit(cli, hamiltonian, time, points=3, extra=""):
    settings = f"evolve: {{time: {time}, points: {points}, state: [1, 0], observe: {{z: 2 Jz}}{extra}}}"
    return cli.file(cli("examples", "su2") + f"hamiltonian: {hamiltonian}\n{settings}")
