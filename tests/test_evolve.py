"""Numbers in time, against closed forms and direct integration."""

import csv
import io
import weakref

import numpy as np
import pytest
from algebra_zoo import SEEDS, ZOO, shuffled
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from truth import (
    LADDER,
    Point,
    X,
    Y,
    Z,
    close,
    complexes,
    kron,
    lowering,
    matrix_file,
    product,
    propagated,
    sl,
    small,
    word,
)  # fmt: skip

from symdyn_cli import loads
from symdyn_cli.numeric.evolution import observables
from symdyn_cli.numeric.stepping import steps
from symdyn_cli.reading.documents.sources import examples


def qubit(cli, hamiltonian, time, points=3, extra=""):
    settings = f"evolve: {{time: {time}, points: {points}, state: [1, 0], observe: {{z: 2 Jz}}{extra}}}"
    return cli.file(cli("examples", "su2") + f"hamiltonian: {hamiltonian}\n{settings}")


def assert_product_is_teo(result, matrices, tolerance=1e-7):
    for row, teo in zip(result["coefficients"], complexes(result["teo"])):
        if row is not None and abs(complexes(row)).max() < 1e3:
            close(product(matrices, complexes(row), result["order"]), teo, tolerance)


def expectation(states, operator):
    return np.einsum("ti,ij,tj->t", states.conj(), operator, states)


def rabi(t):
    return {"P_e": np.sin(t / 2) ** 2}


def landau_zener(t):
    return {"P_stay": abs(propagated(lambda t: t / 2 * Z + 0.3 * X, [1, 0], t)[:, 0]) ** 2}


def stirap(t):
    def hamiltonian(t):
        pump, stokes = 10 * np.exp(-((t - 1) ** 2) / 4), 10 * np.exp(-((t + 1) ** 2) / 4)
        return np.array([[0, pump, 0], [pump, 1, stokes], [0, stokes, 0]])

    return dict(zip(["P1", "P2", "P3"], abs(propagated(hamiltonian, [1, 0, 0], t).T) ** 2))


def casimir(t):
    def heisenberg(t):  # i d/dt of (a, b, a†, b†)
        coupling = 0.1 * np.cos(2.3 * t) * X
        return np.block(
            [[np.diag([1, 1.3]) + coupling, coupling], [-coupling, -np.diag([1, 1.3]) - coupling]]
        )

    photons = (abs(propagated(heisenberg, np.eye(4), t)[:, :2, 2:]) ** 2).sum(axis=2)
    return {"n_a": photons[:, 0], "n_b": photons[:, 1]}


def cnot(t):
    return {"control": -np.ones(len(t)), "target": np.cos(np.pi * t - np.sin(2 * np.pi * t) / 2)}


def parametric(t):
    def heisenberg(t):  # i d/dt of (a, a†, 1)
        kappa, force = 0.06 * np.exp(-2j * t), 0.1 * np.cos(t)
        return np.array([[1, kappa, force], [-np.conj(kappa), -1, -force], [0, 0, 0]])

    _, squeezing, displacement = propagated(heisenberg, np.eye(3), t)[:, 0].T
    return {"n": abs(squeezing) ** 2 + abs(displacement) ** 2, "x": 2**0.5 * displacement.real}


def optomechanics(t):
    return {"phonons": 2 * 0.6**2 * (1 - np.cos(t))}


def ising(t):
    fixed = word("XXI") + word("IXX") + (word("IZI") + word("IIZ")) / 2
    states = propagated(lambda t: fixed + np.cos(t) * word("ZII"), np.eye(8)[4], t)
    return {"Z0": expectation(states, word("ZII")), "Z2": expectation(states, word("IIZ"))}


def bcs(t):
    return {"pairs": np.sin(1.25**0.5 * t) ** 2 / 1.25}


TRUTHS = {
    truth.__name__.replace("_", "-"): truth
    for truth in (rabi, landau_zener, stirap, casimir, cnot, parametric, optomechanics, ising, bcs)
}


def test_every_example_that_evolves_has_a_truth():
    assert set(TRUTHS) == {
        name for name, path in examples().items() if "\nevolve:" in path.read_text("utf-8")
    }


@pytest.mark.parametrize("name", TRUTHS)
def test_examples(cli, name):
    result = cli.json("evolve", name)
    for observable, values in TRUTHS[name](np.array(result["t"])).items():
        close(complexes(result["observables"][observable]), values, 1e-7)
    assert max(result["errors"].values()) < 1e-6


@pytest.mark.parametrize("tolerance", [1e-2, 1e-5, 1e-8])
def test_the_error_estimate_is_not_too_small(cli, tolerance):
    path = cli.file(cli("examples", "casimir").replace("301", "51") + f"  tolerance: {tolerance}")
    result = cli.json("evolve", path, "--only", "observables")
    exact = casimir(np.array(result["t"]))["n_a"]
    error = (abs(complexes(result["observables"]["n_a"]) - exact) / np.maximum(1, exact)).max()
    assert error < min(result["errors"]["observables"], tolerance)


def test_the_pulse_makes_a_cnot(cli):
    close(complexes(cli.json("evolve", "cnot")["teo"][-1]), np.eye(4)[[0, 1, 3, 2]], 1e-8)


def test_poles_are_passed_and_reported(cli):
    result = cli.json("evolve", qubit(cli, "J+ + J-", [0, 11], 45))
    t, coefficients = np.array(result["t"]), complexes(result["coefficients"])
    close(coefficients[:, 0], -1j * np.tan(t), 1e-8)
    close(np.exp(-coefficients[:, 1] / 2), np.cos(t), 1e-8)
    close(result["poles"], np.pi * np.array([0.5, 1.5, 2.5, 3.5])[:4], 1e-6)


def test_only_a_time_on_a_pole_is_null(cli):
    result = cli.json("evolve", qubit(cli, "pi/2 (J+ + J-)", [0, 3], 7))
    assert [row is None for row in result["coefficients"]] == [False, False, True, False, False, False, True]
    assert result["poles"] == [1, 3]
    near = cli.json("evolve", qubit(cli, "pi/2 (J+ + J-)", [0, 1.00001], 2))
    close(complexes(near["coefficients"][1])[0], -1j * np.tan(1.00001 * np.pi / 2), 1e-6)


def test_resting_on_a_pole(cli):
    result = cli.json("evolve", qubit(cli, "pi/2 (step(1 - t) + step(t - 3)) (J+ + J-)", [0, 4], 9))
    assert [k for k, row in enumerate(result["coefficients"]) if row is None] == [2, 3, 4, 5, 6]
    assert_product_is_teo(result, LADDER)


@pytest.mark.parametrize("detuning", [0.1, -0.01, 1e-3])
def test_a_near_miss_stays_on_the_continuous_branch(cli, detuning):
    result = cli.json("evolve", qubit(cli, f"J+ + J- + {detuning} Jz", [0, 6], 7))
    fine = np.linspace(0, 6, 60001)
    frequency = np.hypot(1, detuning / 2)
    corner = np.cos(frequency * fine) + 0.5j * detuning / frequency * np.sin(frequency * fine)
    expected = -2 * (np.log(abs(corner)) + 1j * np.unwrap(np.angle(corner)))
    close(complexes(result["coefficients"])[:, 1], expected[::10000], 1e-7)
    assert result["poles"] == []


def test_a_table_passes_poles_with_the_right_sign(cli):
    settings = "hamiltonian: g1 + g3\nevolve: {time: [0, 5], points: 6}"
    path = cli.file(cli("examples", "rank-one") + settings)
    result = cli.json("evolve", path, "--set", "epsilon=-1", "--set", "upsilon=1")
    for t, row in zip(result["t"], result["coefficients"]):
        close(product(LADDER, complexes(row)), expm(-1j * t * X), 1e-7)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["pauli", "euclid3", "jordan", "sl3"])
def test_random_hamiltonians_in_random_orders(cli, name, seed):
    matrices, size = np.array(ZOO[name], complex), len(ZOO[name])
    weights = small(size, seed, 1).real.round(2) * (1j if name == "euclid3" else 1)
    values = ", ".join(f"eta{k}: ({z.real} + {z.imag} i) cos({k} t/4)" for k, z in enumerate(weights + 0j, 1))
    path = cli.file(matrix_file(matrices) + f"evolve: {{time: [-1, 2], points: 5, values: {{{values}}}}}")
    result = cli.json("evolve", path, "--order", shuffled(size, seed))

    def hamiltonian(t):
        return np.tensordot(weights * np.cos(np.arange(1, size + 1) * t / 4), matrices, 1)

    close(complexes(result["teo"]), propagated(hamiltonian, np.eye(len(matrices[0])), result["t"]), 1e-8)
    assert_product_is_teo(result, matrices)


def test_poles_of_a_larger_algebra(cli):
    path = cli.file("family: su(3)\nhamiltonian: g1 + g3 + g6 + g8\nevolve: {time: [0, 6], points: 13}")
    result = cli.json("evolve", path)
    assert result["poles"] and None not in result["coefficients"]
    assert_product_is_teo(result, sl(3))


def test_a_zero_of_the_determinant_is_passed(cli):
    path = cli.file(
        cli("examples", "pauli") + "hamiltonian: i g2 + 1e-7 i g3\nevolve: {time: [0, 4], points: 5}"
    )
    assert_product_is_teo(cli.json("evolve", path), [0.5j * X, 0.5j * Y, 0.5j * Z])


def test_coefficients_solve_the_printed_equations(cli):

    equations, result = (
        cli.json("solve", "parametric"),
        cli.json("evolve", "parametric", "--only", "coefficients"),
    )
    drives = {"omega": 1, "kappa": lambda t: 0.03 * np.exp(-2j * t), "f": lambda t: 0.1 * np.cos(t)}

    def rate(t, y):
        return -1j * Point(equations, Lambda=y, t=t, **drives)(equations["equations"])

    direct = solve_ivp(rate, (0, 2), np.zeros(6, complex), rtol=1e-10, atol=1e-12, method="DOP853")
    close(complexes(result["coefficients"][20]), direct.y[:, -1], 1e-8)


@pytest.mark.parametrize(
    ("pulse", "area"),
    [
        ("step(t - 400) step(400.001 - t) 500", 0.5),
        ("exp(-(t - 613.7)^2/1e-6) 1000/sqrt(pi)", 1),
        ("sech(2000 (t - 77)) 2000/pi", 1),
        ("step(0.01 - abs(t - 123.456)) 40", 0.8),
        ("(tanh(500 (t - 300)) - tanh(500 (t - 300.02))) 20", 0.8),
        ("(1 + erf(t - 200)) step(t - 900) step(900.1 - t)", 0.2),
        ("0.001/((t - 333)^2 + 1e-6)/pi", 1 - (1 / 333 + 1 / 667) / 1000 / np.pi),
        ("((t - 500) exp(-(t - 500)^2/1e-4))^2 1e6", np.pi**0.5 / 2 / 2**1.5),
        ("step(sin(t/10) - 0.9999999) 10", 16 * 200 * np.arccos(0.9999999)),
    ],
)
def test_short_pulses_are_found(cli, pulse, area):
    result = cli.json("evolve", qubit(cli, f"{pulse} (J+ + J-)", [0, 1000]))
    close(complexes(result["teo"][-1]), expm(-1j * area * X), 1e-7)
    assert_product_is_teo(result, LADDER)


@pytest.mark.parametrize(
    ("coefficient", "time"),
    [("1/(t - 1.3)", "1.3"), ("log(t)", "0"), ("tan(t)", "1.5708"), ("exp(t^9)", "2.07")],
)
def test_a_coefficient_that_is_not_finite_names_the_time(cli, coefficient, time):
    cli.refuses("evolve", qubit(cli, f"{coefficient} Jz", [0, 3]), saying=f"not finite at t = {time}")


@pytest.mark.parametrize(
    ("pulse", "time", "area"),
    [
        ("exp(-(t/1e-15)^2)/1e-15", [-1, 1], np.pi**0.5),
        ("exp(-(t/1e-15)^2)/1e-15", [0, 10], np.pi**0.5 / 2),
        ("250 step(t - 3.3) exp(-(t - 3.3)/0.004)", [0, 10], 1),
    ],
)
def test_extreme_pulses(cli, pulse, time, area):
    result = cli.json("evolve", qubit(cli, f"{pulse} (J+ + J-)", time))
    close(complexes(result["teo"][-1]), expm(-1j * area * X), 1e-8)
    assert_product_is_teo(result, LADDER)


def test_a_pulse_below_the_resolution_of_time_is_refused(cli):
    pulse = "1e13 step(t - 3.3) step(3.3 + 1e-13 - t) Jz"
    cli.refuses("evolve", qubit(cli, pulse, [0, 10]), status=3, saying="t = 3.3")
    cli.refuses("evolve", qubit(cli, "sin(1/(t - 3.3)) Jz", [0, 10]), saying="t = 3.3")


def test_an_oscillator_in_si_units(cli):
    text = """operators: {canonical: {"[x, p]": i hbar}}
real: [hbar, m, w]
hamiltonian: (p^2/(2 m) + m w^2 x^2/2)/hbar
evolve: {time: [0, 5e-6], points: 6, values: {hbar: 1e-34, m: 1e-25, w: 1e6}, state: vacuum, observe: x^2}"""
    result = cli.json("evolve", cli.file(text))
    angle = 1e6 * np.array(result["t"])
    close(complexes(result["coefficients"])[:, 0] / 5e14, -1j * np.tan(angle), 1e-7)
    close(np.array(result["poles"]) * 1e6, [np.pi / 2, 3 * np.pi / 2], 1e-6)
    close(complexes(result["observables"]["x^2"]) / 5e3, np.sin(angle) ** 2, 1e-7)


def test_a_rotation_about_the_middle_axis_stays_smooth(cli):
    path = cli.file(cli("examples", "pauli") + "hamiltonian: i g2\nevolve: {time: [0, 9], points: 4}")
    result = cli.json("evolve", path)
    close(complexes(result["coefficients"]), [[0, t, 0] for t in result["t"]])
    assert result["poles"] == []


def test_two_poles_close_together(cli):
    result = cli.json("evolve", qubit(cli, "1.5708 cos(t) (J+ + J-)", [0, 3]))
    first = np.arcsin(np.pi / 2 / 1.5708)
    close(result["poles"], [first, np.pi - first], 1e-4)


@pytest.mark.parametrize("hamiltonian", ["K+ + K- - 0.5i K0", "i K0", "K0 + K+"])
def test_a_table_with_a_hamiltonian_that_is_not_hermitian(cli, hamiltonian):
    settings = f'hamiltonian = "{hamiltonian}"\nevolve = {{time=[0, 1], state={{K0 = 1}}, observe=["K0"]}}\n'
    cli.refuses(
        "evolve", cli.file(settings + cli("examples", "su11"), "a.toml"), status=3, saying="Hermitian"
    )


def test_a_removable_singularity_is_no_error(cli):
    from scipy.special import sici

    result = cli.json("evolve", qubit(cli, "sin(t)/t Jz", [-2, 2]))
    close(complexes(result["coefficients"][-1])[1], -2j * sici(2)[0], 1e-8)


def test_overflow_is_an_error_and_leaves_no_table(cli):
    path = cli.file(cli("examples", "su2") + "equation: linear\nhamiltonian: 400 Jz\nevolve: {time: [0, 10]}")
    cli.refuses("evolve", path, "--only", "teo", status=3, saying="failed at t = 3.4")


def test_evolution_that_is_not_unitary(cli):
    path = qubit(cli, "J+ + J- - 0.3i Jz", [0, 2])
    cli.refuses("evolve", path, status=3, saying="not Hermitian")
    result = cli.json("evolve", path, "--only", "teo", "--only", "coefficients")
    close(complexes(result["teo"][-1]), expm(-2j * (X - 0.15j * Z)), 1e-8)
    assert_product_is_teo(result, LADDER)
    damped = "generators: [n, a, c, 1]\ncommutators: {'a, c': 1, 'n, c': c, 'n, a': -a}\n"
    damped += "hamiltonian: (1 - 0.1i) n\n"
    cli.refuses(
        "evolve",
        cli.file(damped + "evolve: {time: [0, 1], state: {n: 1}, observe: [n]}"),
        status=3,
        saying="Hermitian",
    )


@pytest.mark.parametrize("state", ["fock(2)", "coherent(0.5 - 0.3i)", "thermal(0.2)"])
def test_states_of_a_mode_beside_a_qubit(cli, state):
    text = f"""operators: {{bosons: [a], qubits: 1}}
hamiltonian: a† a + 0.2 cos(t) Z0 (a + a†) + 0.3 Z0
evolve: {{time: [0, 3], points: 4, state: {{a: {state}, qubits: "+"}}, observe: {{m: a†^2 a^2 + Z0 a}}}}"""
    levels = np.arange(30)
    a, z = kron(lowering(30), np.eye(2)), kron(np.eye(30), Z)
    displaced = expm((0.5 - 0.3j) * lowering(30).T - (0.5 + 0.3j) * lowering(30))[:, 0]
    density = {
        "f": np.diag(levels == 2),
        "c": np.outer(displaced, displaced.conj()),
        "t": np.diag(6.0**-levels / 1.2),
    }
    result = cli.json("evolve", cli.file(text), "--only", "observables")
    u = propagated(lambda t: a.T @ a + 0.2 * np.cos(t) * z @ (a + a.T) + 0.3 * z, np.eye(60), result["t"])
    evolved = u @ kron(density[state[0]], np.full((2, 2), 0.5)) @ u.conj().transpose(0, 2, 1)
    close(
        complexes(result["observables"]["m"]),
        np.trace(evolved @ (a.T @ a.T @ a @ a + z @ a), axis1=1, axis2=2),
        1e-7,
    )


def test_a_free_particle_spreads(cli):
    text = "operators: {canonical: {'[x, p]': i}}\nhamiltonian: p^2/2\n"
    result = cli.json(
        "evolve", cli.file(text + "evolve: {time: [0, 3], state: {x: coherent(i)}, observe: [x, x^2]}")
    )
    t = np.array(result["t"])
    close(complexes(result["observables"]["x"]), 2**0.5 * t)
    close(complexes(result["observables"]["x^2"]), 0.5 + 2.5 * t**2)


def test_expectation_values_of_a_table(cli):
    settings = "hamiltonian: 0.7 (K+ + K-)\nevolve: {time: [0, 2], state: {K0: 1/4}, observe: [K0]}"
    table = "generators: [K+, K0, K-]\ncommutators: {'K0, K+': K+, 'K0, K-': -K-, 'K-, K+': 2 K0}\n"
    result = cli.json("evolve", cli.file(table + settings))
    close(complexes(result["observables"]["K0"]), np.cosh(1.4 * np.array(result["t"])) / 4, 1e-8)


@pytest.mark.parametrize("state", ['"+1-"', "[1, 2i, 0, 0, 1, 0, -1, 3]"])
def test_the_orbit_agrees_with_the_state_vector(cli, monkeypatch, state):
    text = "operators: {qubits: 3}\nhamiltonian: X0 Y1 + cos(t) Z1 Z2 + X2\n"
    path = cli.file(
        text + f"evolve: {{time: [0, 2], points: 3, state: {state}, observe: [Y0 Z1 + t X2, Y1 Y2]}}"
    )
    through_vector = cli.json("evolve", path, "--only", "observables")["observables"]
    monkeypatch.setattr(observables, "VECTOR_QUBITS", 0)
    for name, values in cli.json("evolve", path, "--only", "observables")["observables"].items():
        close(values, through_vector[name], 1e-8)


def test_a_long_chain_needs_no_state_vector(cli):
    hopping = " + ".join(f"X{k} X{k + 1} + Y{k} Y{k + 1}" for k in range(39))
    settings = f"evolve: {{time: [0, 2], points: 3, state: '1{'0' * 39}', observe: {{n: (1 - Z0)/2}}}}"
    result = cli.json("evolve", cli.file(f"operators: {{qubits: 40}}\nhamiltonian: {hopping}\n{settings}"))
    one_particle = 2 * (np.eye(40, k=1) + np.eye(40, k=-1))
    close(
        complexes(result["observables"]["n"]),
        [abs(expm(-1j * t * one_particle)[0, 0]) ** 2 for t in result["t"]],
        1e-8,
    )


def test_an_orbit_that_is_finite_only_as_a_whole(cli):
    text = "operators: {bosons: [a]}\nhamiltonian: (a + a†)^3\n"
    result = cli.json(
        "evolve",
        cli.file(text + "evolve: {time: [0, 1], points: 2, state: vacuum, observe: {p: i (a† - a)}}"),
    )
    close(complexes(result["observables"]["p"]), [0, -6])


def test_an_infinite_orbit_is_refused(cli):
    text = cli("examples", "optomechanics").replace("b† b}", "a}")
    cli.refuses("evolve", cli.file(text), status=3, saying="does not close")


def test_values_are_checked(cli):
    text = cli("examples", "rabi")
    cli.refuses("evolve", cli.file(text.replace(", Delta: 0", "")), saying="no value for Delta")
    cli.refuses("evolve", cli.file(text.replace("Delta: 0", "Detla: 0")), saying="Did you mean 'Delta'")
    cli.refuses("evolve", cli.file(text.replace("Delta: 0", "Delta: i")), saying="Delta is real")
    cli.refuses(
        "evolve", cli.file(text.replace("Omega(t): 1", "Omega(t): sqrt(5 - t)")), saying="complex at t = 5"
    )
    cli.refuses("evolve", "su3", saying="evolve")


def test_csv_and_npz_hold_the_same_numbers(cli):
    path = qubit(cli, "pi/2 (J+ + J-)", [0, 2])
    cli("evolve", path, "-o", "out.npz")
    rows, arrays = (
        list(csv.DictReader(io.StringIO(cli("evolve", path, "--format", "csv")))),
        np.load("out.npz"),
    )
    assert [float(row["z_re"]) for row in rows] == list(arrays["observables.z"].real)
    assert float(rows[1]["U1_2_im"]) == arrays["teo"][1, 0, 1].imag
    assert rows[1]["Lambda1_re"] == rows[1]["Lambda1_im"] == "" and np.isnan(arrays["coefficients"][1]).all()


@pytest.mark.parametrize(("name", "start"), [("p.png", b"\x89PNG"), ("p.pdf", b"%PDF"), ("p.svg", b"<?xml")])
def test_plots_are_the_same_every_time(cli, tmp_path, name, start):
    path, images = qubit(cli, "J+ + J-", [0, 2], 21), []
    for _ in range(2):
        assert "1 pole, at t = 1.570796" in cli("evolve", path, "--plot", name)
        images.append((tmp_path / name).read_bytes())
    assert images[0] == images[1] and images[0].startswith(start)


def test_a_sweep(cli):
    arguments = ["evolve", "rabi", "--sweep", "Delta=0:1:3", "--only", "observables"]
    runs = cli.json(*arguments, "--plot", "sweep.png")["runs"]
    for run, detuning in zip(runs, [0, 0.5, 1], strict=True):
        frequency = np.hypot(1, detuning)
        assert run["value"] == detuning
        close(
            complexes(run["observables"]["P_e"]),
            (np.sin(frequency * np.array(run["t"]) / 2) / frequency) ** 2,
            1e-8,
        )
    assert cli.json(*arguments, "-j", 2)["runs"] == runs
    cli.refuses("evolve", "rabi", "--sweep", "Detla=0:1:3", saying="Delta")


def test_many_output_times_agree_with_the_closed_form():
    text = "operators: {qubits: 1}\nhamiltonian: cos(t) X0\n"
    run = loads(text + "evolve: {time: [0, 9], points: 6001, state: '0', observe: [Z0]}").evolve(
        "observables"
    )
    assert np.abs(run.observables["Z0"] - np.cos(2 * np.sin(run.t))).max() < 1e-8


def test_a_finished_integrator_is_freed_without_the_collector():
    *_, solver = steps(lambda _, y: -y, np.ones(2), 0, 1, 1e-6, 1)
    reference = weakref.ref(solver)
    del solver, _
    assert reference() is None
