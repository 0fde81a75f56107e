"""The coefficients at, near and past the points where they fail as coordinates."""

import numpy as np
import pytest
from cases import qubit
from scipy.linalg import expm
from truth import LADDER, X, Y, Z, assert_product_is_teo, close, complexes, product, sl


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


@pytest.mark.parametrize("detuning", [1e-8, -1e-8])
def test_a_very_near_miss_keeps_its_side(cli, detuning):
    result = cli.json("evolve", qubit(cli, f"J+ + J- + {detuning} Jz", [0, 3], 2))
    close(complexes(result["coefficients"])[1, 1].imag, -2 * np.pi * np.sign(detuning), 1e-6)
    assert result["poles"] == []


def test_a_dilation_with_a_central_part_is_read_from_the_matrices(cli, monkeypatch):
    monkeypatch.delattr("symdyn_cli.numeric.evolution.detours.integrated_coordinates")
    text = 'operators: {canonical: {"[x, p]": i}}\ngenerators: [x^2, x p, p^2, 1]\n'
    text += "hamiltonian: (x^2 + p^2)/2\nevolve: {time: [0, 5], points: 11}"
    result = cli.json("evolve", cli.file(text))
    t, coefficients = np.array(result["t"]), complexes(result["coefficients"])
    close(coefficients[:, 0], -0.5j * np.tan(t), 1e-8)
    close(np.exp(1j * coefficients[:, 1]), np.cos(t), 1e-8)
    close(coefficients[:, 3], -0.5j * coefficients[:, 1], 1e-8)
