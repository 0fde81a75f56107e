"""Errors that both of the integrator's runs would share: each is either avoided or admitted."""

import mpmath
import numpy as np
import pytest
from scipy.stats import poisson
from truth import complexes

from symdyn_cli import loads

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
QUBIT = 'operators: {qubits: 1}\nreal: [w]\nhamiltonian: "%s"\n'
QUBIT += 'evolve: {time: [%s, %s], points: 3, state: "0", observe: {o: "%s"}}'
PAIR = 'operators: {canonical: {"[x, p]": i}}\nhamiltonian: %s\n'
PAIR += "evolve: {time: [0, %s], points: 2, state: {x: '%s'}, observe: {o: %s}}"


def assert_final(text, exact, accuracy):
    run = loads(text).evolve("observables")
    values = run.observables["o"]
    admitted = run.relative_errors["observables"] * np.abs(values).max()
    assert abs(values[-1] - float(exact)) <= 2 * admitted < accuracy * np.abs(values).max()


@pytest.fixture(autouse=True)
def digits():
    with mpmath.workdps(60):
        yield


@pytest.mark.parametrize("shape", ["", "2 t"])
@pytest.mark.parametrize(
    ("constant", "value"),
    [
        ("1e7 (sqrt(1e14 + 1) - 1e7)", lambda: 10**7 * (mpmath.sqrt(10**14 + 1) - 10**7)),
        ("1e12 (exp(1e-12) - 1)", lambda: 10**12 * mpmath.expm1(mpmath.mpf("1e-12"))),
        ("1e10 (1 - tanh(12))", lambda: 10**10 * (1 - mpmath.tanh(12))),
        ("1e12 (1 - erf(5))", lambda: 10**12 * mpmath.erfc(5)),
        ("1e10 log(1 + 1e-10)", lambda: 10**10 * mpmath.log1p(mpmath.mpf("1e-10"))),
        ("cos(1e12/3)", lambda: mpmath.cos(mpmath.mpf(10**12) / 3)),
    ],
)
def test_constants_that_cancel(constant, value, shape):
    assert_final(QUBIT % (f"{shape} {constant} X0/2", 0, 1, "Y0"), -mpmath.sin(value()), 1e-8)


def test_a_delicate_constant_as_a_frequency_and_in_a_state():
    text = QUBIT % ("cos(1e10 log(1 + 1e-10) t) X0/2", 0, 2, "Y0")
    w = 10**10 * mpmath.log1p(mpmath.mpf("1e-10"))
    assert_final(text, -mpmath.sin(mpmath.sin(2 * w) / w), 1e-8)
    thermal = PAIR % ("x^2", 1, "thermal(1/(exp(1e-9) - 1))", "x^2")
    assert_final(thermal, 1e9, 1e-12)


@pytest.mark.parametrize(
    ("drive", "area"), [("(w - 1e9)^2", lambda d: d * d), ("(w - 1e9) 2 t", lambda d: d)]
)
def test_a_sweep_close_to_a_large_value(cli, drive, area):
    file = cli.file(QUBIT % (f"{drive} X0/2", 0, 1, "Y0"))
    command = ("evolve", file, "--only", "observables", "--sweep", "w=1e9+0.1:1e9+0.3:3")
    found = [complexes(run["observables"]["o"])[-1] for run in cli.json(*command)["runs"]]
    assert np.abs(found + np.sin(area(np.array([0.1, 0.2, 0.3])))).max() < 1e-10
    assert "1000000000.2 " in cli(*command)


@pytest.mark.parametrize(
    ("state", "observable", "exact"),
    [
        ("squeezed(10)", "x^2", np.exp(-20) / 2),
        ("squeezed(-12)", "p^4", 0.75 * np.exp(-48)),
        ("squeezed(8, 1e6 i)", "x^2", np.exp(-16) / 2),
        ("coherent(1e8)", "p^2", 0.5),
    ],
)
def test_narrow_quadratures(state, observable, exact):
    assert_final(PAIR % (observable[0] + "^2", 1, state, observable), exact, 1e-12)


@pytest.mark.parametrize("span", [(0, 3000), (10**8, 10**8 + 1000)])
def test_frequencies_that_nearly_agree(span):
    detuning = mpmath.mpf("5e-16")
    areas = [
        mpmath.cos(detuning * t) / detuning / 2 - mpmath.cos((2 + detuning) * t) / (2 + detuning) / 2
        for t in span
    ]
    assert_final(
        QUBIT % ("sin(t) cos((1 + 5e-16) t) X0/2", *span, "Y0"), -mpmath.sin(areas[1] - areas[0]), 1e-2
    )


@pytest.mark.parametrize(
    ("size", "rate", "span"),
    [
        ("1", "1000", (10**8, 10**8 + 100)),
        ("0.001", "3.7", (10**12, 10**12 + 1000)),
        ("1", "1000.1", (0, 10**6)),
    ],
)
def test_the_phase_of_a_fast_or_weak_drive_at_late_times(size, rate, span):
    start, end = (mpmath.mpf(size) * mpmath.sin(mpmath.mpf(rate) * t) / mpmath.mpf(rate) for t in span)
    assert_final(QUBIT % (f"{size} cos({rate} t) X0/2", *span, "Y0"), -mpmath.sin(end - start), 0.1)


def test_samples_at_late_times():
    text = (QUBIT % ("f(t) X0/2", "1e8", "1e8 + 1", "Y0")).replace("[w]", "[f(t)]")[:-1]
    times = "1e8, 1e8 + 0.1, 1e8 + 0.101, 1e8 + 1"
    text += f", values: {{f: {{t: [{times}], y: [0, 1000, 0, 0], interpolation: hold}}}}}}"
    assert_final(text, -mpmath.sin(1), 1e-3)


def test_a_chirp_in_an_observable():
    assert_final(
        QUBIT % ("Z0", 0, 999, "cos(1000.1 t^2) Z0"), mpmath.cos(mpmath.mpf("1000.1") * 999**2), 1e-5
    )


def test_an_energy_that_all_states_share_costs_nothing():
    assert_final(QUBIT % ("1e9 + cos(t) X0/2", 0, 10, "Y0"), -mpmath.sin(mpmath.sin(10)), 1e-8)


@pytest.mark.parametrize("shape", ["", "2 t"])
@pytest.mark.parametrize(
    ("drive", "areas"), [("1/(1 + step(w - 0.3))", [1, 2 / 3]), ("abs(w - 0.3)^(1/3)", [0.1 ** (1 / 3), 0])]
)
def test_a_swept_value_on_an_edge(cli, drive, areas, shape):
    file = cli.file(QUBIT % (f"{shape} ({drive}) X0/2", 0, 1, "Y0"))
    runs = cli.json("evolve", file, "--only", "observables", "--sweep", "w=0.2:0.3:2")["runs"]
    assert np.abs([complexes(run["observables"]["o"])[-1] for run in runs] + np.sin(areas)).max() < 1e-10


def test_a_hot_state_keeps_its_commutator():
    assert loads(PAIR % ("x", 1, "thermal(1e12)", "x p")).evolve("observables").observables["o"][
        0
    ] == pytest.approx(0.5j, 1e-14)


@pytest.mark.parametrize(
    ("spin", "end", "clock"), [(1, 30, "1"), (1, -12, "t/6"), (1.5, 10, "1"), (1, 1e4, "1")]
)
def test_levels_that_a_low_sector_lacks_do_not_grow(spin, end, clock):
    text = f"operators: {{bosons: [a], spins: {{S: {spin}}}}}\nhamiltonian: {clock} (Sz/2 + (a S+ + h.c.))\n"
    text += (
        f"evolve: {{time: [0, {end}], points: 2, state: {{a: coherent(2), S: {-spin}}}, observe: {{o: Sz}}}}"
    )
    m, n = np.arange(spin, -spin - 1, -1), np.arange(45)
    raising, a = np.diag(np.sqrt(spin * (spin + 1) - m[1:] * (m[1:] + 1)), 1), np.diag(np.sqrt(n[1:]), 1)
    heights = np.tile(m, len(n))
    energies, modes = np.linalg.eigh(np.diag(heights / 2) + np.kron(a, raising) + np.kron(a, raising).T)
    start = np.kron(np.sqrt(poisson.pmf(n, 4)), m == -spin)
    state = modes @ (np.exp(-1j * energies * (end if clock == "1" else end**2 / 12)) * (modes.T @ start))
    assert_final(text, heights @ np.abs(state) ** 2, 1e-7)


def test_many_free_particles_keep_their_exact_growth():
    terms = "sum(k = 0..119, (k + 1) (a[k] + a[k]†)^2)"
    text = (
        f"operators: {{bosons: {{a: 120}}}}\nhamiltonian: {terms}\nevolve:\n  time: [0, 3000]\n  points: 2\n"
    )
    text += "  state: vacuum\n  observe:\n    o: sum(k = 0..119, a[k]† a[k])"
    found = loads(text).evolve("observables").observables["o"][-1]
    assert found == pytest.approx(4 * 3000**2 * (np.arange(1, 121) ** 2).sum(), 1e-9)
