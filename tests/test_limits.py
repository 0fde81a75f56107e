"""Past a limit, a command refuses with status 3."""

import pytest
from cases import SU11

from symdyn_cli import limits
from symdyn_cli.exact import effort

BOMB = "name: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"k{k}: &a{k + 1} [{f'*a{k}, ' * 9}x]\n" for k in range(9)
)


@pytest.mark.parametrize(
    "text",
    [
        SU11.replace("2*K0", "(" * 5000 + "K0" + ")" * 5000),
        SU11.replace("2*K0", "2" + "^1" * 5000),
        SU11.replace("2*K0", "9^9^9 K0"),
        SU11.replace("2*K0", "(9^999)^999 K0"),
        SU11.replace("2*K0", "1e99999 K0"),
        "name: " + "[" * 100_000,
        "name: a\n" + "#" * 2_000_001,
        BOMB,
        "family: su(9999)",
        "generators: 99999",
        "operators: {qubits: 99999}\nhamiltonian: Z0",
        "family: su(2)\nhamiltonian: g2\nevolve: {time: [0, 1], points: 99999999}",
    ],
    ids=[
        "brackets",
        "powers",
        "tower",
        "digits",
        "exponent",
        "yaml",
        "size",
        "aliases",
        "family",
        "table",
        "qubits",
        "points",
    ],
)
def test_limits(cli, text):
    cli.refuses("evolve" if "evolve" in text else "solve", cli.file(text), status=3, saying="limit")


def test_too_many_terms_point_to_compact(cli, monkeypatch):
    monkeypatch.setattr("symdyn_cli.limits.TERMS", 1000)
    cli.refuses("solve", "su(8)", status=3, saying="--compact")


LOWERED = {
    "TERM_BYTES": (100, ["solve", "su3"]),
    "COUPLED_FACTORS": (1, ["solve", "gell-mann", "--compact"]),
    "MATRIX_ENTRIES": (100, ["show", "su3", "adjoint"]),
    "MATRIX_QUBITS": (2, ["evolve", "ising", "--only", "teo"]),
    "SERIES_DEGREE": (2, ["combine", "su2", "J+", "J-", "--degree", 3]),
    "WORK": (10, ["combine", "su2", "x J+", "y J-", "--degree", 6]),
    "ALGEBRA_WORK": (10, ["solve", "osc"]),
    "EXPRESSION_WORK": (10, ["commutator", "su2", "(x + y)^9 [J+, J-]"]),
    "EXPONENTIAL_WORK": (10, ["solve", "pauli"]),
    "CLOSURE_WORK": (10, ["solve", "ising"]),
    "OUTPUT_NUMBERS": (100, ["evolve", "rabi"]),
    "SWEEP_RUNS": (2, ["evolve", "rabi", "--sweep", "Delta=0:1:3"]),
    "STEPS": (3, ["evolve", "landau-zener", "--only", "coefficients"]),
    "NUMERIC_DIMENSION": (2, ["evolve", "rabi", "--only", "coefficients"]),
}


@pytest.mark.parametrize("name", LOWERED)
def test_a_lowered_limit_refuses_a_small_job(cli, monkeypatch, name):
    value, arguments = LOWERED[name]
    monkeypatch.setattr(f"symdyn_cli.limits.{name}", value)
    cli.refuses(*arguments, status=3, saying=["limit", " MB" if name == "TERM_BYTES" else f" {value}"])


@pytest.mark.parametrize("family", ["su(4)\nbasis: gell-mann", "su(8)\nbasis: pauli"])
def test_a_hopeless_inversion_is_refused_long_before_its_limit(cli, monkeypatch, family):
    meters = []

    class Watched(effort._Meter):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            meters.append(self)

    monkeypatch.setattr(effort, "_Meter", Watched)
    cli.refuses("solve", cli.file(f"family: {family}"), saying=["--compact", "basis"], status=3)
    assert next(meter.left for meter in meters if "Inverting" in meter.cause) > 0.8 * limits.WORK
