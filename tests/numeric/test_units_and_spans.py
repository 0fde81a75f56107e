"""Seeded problems with closed forms, in any units, over any span and with pulses anywhere."""

import os

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.special import erf
from scipy.stats import poisson
from truth import LADDER, X, Z

from symdyn_cli import InputError, LimitError, loads
from symdyn_cli.errors import NotFound
from symdyn_cli.numeric.evolution.windings import wrapped_sums

SEEDS = range(int(os.environ.get("FUZZ_SEEDS", "4")))
QUBIT = 'operators: {qubits: 1}\nhamiltonian: "%s"\n'
QUBIT += 'evolve: {time: [%r, %r], points: %d, state: "0", observe: [Z0]}'
LADDERS = "generators: {A: [[0, 1], [0, 0]], B: [[1/2, 0], [0, -1/2]], C: [[0, 0], [1, 0]]}\n"
SHAPES = {
    "exp(-(U)^2)/sqrt(pi)": lambda u: erf(u) / 2,
    "sech(U)^2/2": lambda u: np.tanh(u) / 2,
    "(1)/(1 + i U)/(1 - i U)/pi": lambda u: np.arctan(u) / np.pi,
    "step(1 - (U)^2)/2": lambda u: np.clip(u, -1, 1) / 2,
    "exp(U)/(1 + exp(U))^2": lambda u: np.tanh(u / 2) / 2,
    "step(U) exp(-U)": lambda u: -np.expm1(-np.maximum(u, 0)),
}


def assert_covered(run, name, exact, tolerance=1e-7):
    """Right, and within its own estimate."""
    error = np.abs(run.observables[name] - exact).max() / np.abs(exact).max()
    assert error < tolerance
    assert error < 10 * run.relative_errors["observables"] + 1e-12


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_pulse_of_any_width_anywhere(seed, shape):
    random = np.random.default_rng([seed, len(shape)])
    span = 10 ** random.uniform(-12, 9)
    width, area = span * 10 ** random.uniform(-6, -1), random.uniform(-3, 3)
    centre = span * float(random.choice([1e-4, random.uniform(), 0.9999]))
    ends = (0.0, span) if seed % 2 else (span, 0.0)
    pulse = shape.replace("U", f"((t - {centre!r})/{width!r})")
    run = loads(QUBIT % (f"({area!r})/{width!r} {pulse} X0", *ends, random.choice([2, 50]))).evolve(
        "observables"
    )
    done = SHAPES[shape]((run.t - centre) / width)
    assert np.abs(run.observables["Z0"] - np.cos(2 * area * (done - done[0]))).max() < 1e-7


@pytest.mark.parametrize("chirped", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_pushed_oscillator_in_any_units(seed, chirped):
    """A clock that runs unevenly keeps the closed form, and rules out the methods for a constant H."""
    random = np.random.default_rng(seed)
    hbar, m, w, force = (10 ** random.uniform(-k, k) for k in (34, 30, 12, 25))
    end, force = 10 ** random.uniform(-3, 2.5) / w, force * (-1) ** seed
    clock = f"(2 t/{end!r})" if chirped else "1"
    run = loads(
        f'operators: {{canonical: {{"[x, p]": i hbar}}}}\nhbar: hbar\n'
        f"parameters: {{hbar: {hbar!r}, m: {m!r}, w: {w!r}, F: {force!r}}}\n"
        f"hamiltonian: {clock} (p^2/(2 m) + m w^2 x^2/2 - F x)\n"
        f"evolve: {{time: [0, {end!r}], points: {random.choice([7, 5001])}, state: vacuum, observe: [x, p]}}"
    ).evolve("observables")
    angle = w * (run.t**2 / end if chirped else run.t)
    assert_covered(run, "x", 2 * force / (m * w * w) * np.sin(angle / 2) ** 2)
    assert_covered(run, "p", force / w * np.sin(angle))


def test_a_chain_of_ions_in_si_units():
    """A uniform force moves the centre of mass alone, whatever the springs between the ions."""
    pairs = ", ".join(f'"[x{k}, p{k}]": i hbar' for k in range(8))
    terms = [f"p{k}^2/(2 m) + m w^2 x{k}^2/2 - F sin(w t/3) x{k}" for k in range(8)]
    terms += [f"m w^2 (x{k} - x{k + 1})^2/7" for k in range(7)]
    run = loads(
        f"operators: {{canonical: {{{pairs}}}}}\nhbar: hbar\nhamiltonian: {' + '.join(terms)}\n"
        "parameters: {hbar: 1.054571817e-34, m: 1.44e-25, w: 2 pi 1e5, F: 1e-25}\n"
        "evolve: {time: [0, 1e-4], points: 5001, state: vacuum, observe: [x3]}"
    ).evolve("observables")
    w = 2e5 * np.pi
    assert_covered(run, "x3", 9 / 8 / 1.44 / w**2 * (np.sin(w * run.t / 3) - np.sin(w * run.t) / 3))


@pytest.mark.parametrize("periods", [10, 10**5, 10**7])
def test_a_rotating_field_over_many_periods(periods):
    run = loads(QUBIT % ("0.6 Z0 + 0.15 (cos(t) X0 + sin(t) Y0)", 0, 6.3 * periods, 9)).evolve("teo")
    exact = [expm(-0.5j * t * Z) @ expm(-1j * t * (0.1 * Z + 0.15 * X)) for t in run.t]
    assert np.abs(run.teo - exact).max() < min(
        1e-12 * periods + 1e-10, 10 * run.errors["teo"] + 1e-14 * periods
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("drive", ["cos(t)", "", "(sin(t) + cos(2 t))"])
def test_the_winding_from_one_period_is_that_of_the_whole_path(seed, drive, monkeypatch):
    detuning, strength = np.random.default_rng(seed).uniform(0.3, 1.5, 2)
    text = f"{LADDERS}hamiltonian: {detuning} B + {strength} {drive} (A + C)\n"
    text += "evolve: {time: [0.3, 2500], points: 41}"
    quick = loads(text).evolve()
    monkeypatch.setattr("symdyn_cli.numeric.flows.linear_flow.MANY_PERIODS", np.inf)
    assert np.abs(quick.coefficients - loads(text).evolve().coefficients).max() < 1e-6
    product = np.linalg.multi_dot([expm(x * g) for x, g in zip(quick.coefficients[-1], LADDER)])
    assert np.abs(product - quick.teo[-1]).max() < 1e-7


def test_a_constant_hamiltonian_over_any_span():
    run = loads(LADDERS + "hamiltonian: B + 0.375 (A + C)\nevolve: {time: [0, 1e9], points: 3}").evolve()
    assert np.abs(run.coefficients[-1, 1] + 1.25e9j) < np.pi


def test_coefficients_with_endless_poles_are_left_out_unless_asked_for():
    model = loads(LADDERS + "hamiltonian: A + C\nevolve: {time: [0, 1e9], points: 3}")
    with pytest.warns(UserWarning, match="coefficients are left out"):
        run = model.evolve()
    assert run.coefficients is None
    assert abs(run.teo[-1, 0, 0] - np.cos(1e9)) < 10 * run.errors["teo"] < 1e-4
    with pytest.raises(LimitError, match="limit"):
        model.evolve("coefficients")


def test_a_run_past_the_step_limit_is_refused_at_its_start():
    with pytest.raises(LimitError, match="at t = 0: it needs more than the limit"):
        loads(QUBIT % ("Z0 + cos(t) X0 + cos(sqrt(2) t) Y0", 0, 1e8, 3)).evolve()


def test_stiff_rates_that_change_in_time():
    text = "equation: linear\ngenerators: {A: [[-1e9, 1], [1e9, -1]]}\nhamiltonian: (1 + t) A\n"
    run = loads(text + "evolve: {time: [0, 10], points: 3}").evolve("teo")
    assert np.abs(run.teo[-1] / np.array([[1, 1], [1e9, 1e9]]) * (1e9 + 1) - 1).max() < 1e-6


def test_lost_digits_are_admitted_and_not_shown():
    text = "operators: {bosons: [a]}\nhamiltonian: a† a\n"
    text += "evolve: {time: [0, 1], state: {a: coherent(10000)}, observe: {o: (a† a - 1e8)^4}}"
    with pytest.warns(UserWarning, match="⟨o⟩ cannot be told from zero"):
        run = loads(text).evolve("observables")
    assert run.relative_errors["observables"] > 0.1
    assert "0 ± " in repr(run)


def test_the_eighth_moment_of_a_free_particle():
    text = 'operators: {canonical: {"[x, p]": i}}\nhamiltonian: p^2/2\n'
    run = loads(text + "evolve: {time: [0, 100], state: vacuum, observe: [p^8, x^8]}").evolve("observables")
    assert_covered(run, "p^8", 105 / 16 + 0 * run.t)
    assert_covered(run, "x^8", 105 / 16 * (1 + run.t**2) ** 4)


@pytest.mark.parametrize("seed", SEEDS)
def test_sums_of_wrapped_angles(seed):
    random = np.random.default_rng(seed)
    first, step = random.uniform(-4, 4, 2)
    counts = np.append(random.integers(0, 10 ** random.integers(1, 6), 7), 0)
    angles = np.angle(np.exp(1j * (first + step * np.arange(counts.max()))))
    expected = np.append(0, angles.cumsum())[counts]
    assert np.abs(wrapped_sums(first, step, counts, 1e-9) - expected).max() < 1e-5
    with pytest.raises(NotFound):
        wrapped_sums(np.pi - step * (counts.max() // 2), step, counts, 1e-9)


@pytest.mark.parametrize(
    ("drive", "area"),
    [
        ("(exp(t) - 2 sinh(t))", lambda t: -np.expm1(-t)),
        ("(1 - tanh(t - 20))/40", lambda t: (t - np.logaddexp(t - 20, 20 - t) + np.logaddexp(20, -20)) / 40),
        ("1e12 (sqrt(1 + 1e-14 t) - 1)", lambda t: t * t / 400),
        ("exp(t - 20 - exp(t - 20))", lambda t: np.exp(-np.exp(-20)) - np.exp(-np.exp(t - 20))),
    ],
)
def test_a_drive_whose_terms_cancel_or_overflow(drive, area):
    run = loads(QUBIT % (f"{drive} X0", 0, 60, 13)).evolve("observables")
    assert_covered(run, "Z0", np.cos(2 * area(run.t)))


def test_a_short_span_at_a_late_time_admits_the_rounding_of_its_ends():
    model = loads(QUBIT % ("1000 X0", "1e9", "1e9 + 0.001", 2))
    with pytest.warns(UserWarning, match="digits hold"):
        run = model.evolve("observables")
    assert abs(run.observables["Z0"][-1] - np.cos(2)) <= run.errors["observables"] < 1e-2


@pytest.mark.filterwarnings("ignore:The estimated")
@pytest.mark.parametrize(
    "span", [(6e7, 0), (1e6, 0), (1e5, 1.1e6), (-1e6, 1e3), (1e9, 1e9 + 2000), (1e3, 1e6)]
)
def test_many_periods_from_a_late_start(span):
    run = loads(QUBIT % ("0.65 Z0 + 0.2 (cos(t) X0 + sin(t) Y0)", *span, 3)).evolve()
    turned = [np.diag(np.exp(-0.5j * t * Z.diagonal())) for t in run.t]
    for k, elapsed in enumerate(run.t - span[0]):
        within = np.cos(elapsed / 4) * np.eye(2) - 1j * np.sin(elapsed / 4) * (0.6 * Z + 0.8 * X)
        assert np.abs(run.teo[k] - turned[k] @ within @ turned[0].conj()).max() < run.errors["teo"] < 1e-5
    assert_covered(run, "Z0", 1 - 1.28 * np.sin((run.t - span[0]) / 4) ** 2, 1e-6)


def test_poles_and_refusals_of_a_periodic_drive_keep_the_users_times():
    run = loads(LADDERS + "hamiltonian: (1 + cos(2 pi t)) pi (A + C)\nevolve: {time: [100, 90]}").evolve()
    assert np.abs(np.array(run.poles) - np.arange(99.5, 90, -1)).max() < 1e-2
    with pytest.raises(InputError, match=r"not finite at t = 10\d\."):
        loads(QUBIT % ("tan(t) X0", 100, 200, 3)).evolve()


def test_revivals_of_a_strong_field_after_any_time():
    text = "operators: {bosons: [a], qubits: 1}\nhamiltonian: a σ+ + a† σ-\n"
    text += 'evolve: {time: [0, 1e5], points: 41, state: {a: coherent(20), qubits: "0"}, observe: [Z0]}'
    run, n = loads(text).evolve("observables"), np.arange(900)
    assert_covered(run, "Z0", np.cos(2 * np.outer(run.t, np.sqrt(n + 1))) @ poisson.pmf(n, 400))
