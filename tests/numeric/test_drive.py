"""Coefficients of H that are short, sharp or singular."""

import numpy as np
import pytest
from cases import qubit
from scipy.linalg import expm
from truth import LADDER, X, assert_product_is_teo, close, complexes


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


def test_a_removable_singularity_is_no_error(cli):
    from scipy.special import sici

    result = cli.json("evolve", qubit(cli, "sin(t)/t Jz", [-2, 2]))
    close(complexes(result["coefficients"][-1])[1], -2j * sici(2)[0], 1e-8)
