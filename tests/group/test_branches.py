"""Large exponents, singular points and small numbers: where a closed form could be wrong without a word."""

import numpy as np
import pytest
from precise import Precise, matrix, mp
from scipy.linalg import expm
from truth import Point, X, Y, Z, close, complexes, lowering, matrix_file, product, sl

SQUEEZE = "operators: {bosons: [a]}\nreal: [r]\ngenerators: {K+: a†^2/2, K0: a† a/2 + 1/4, K-: a^2/2}"
SPIN = "real: [x, w]\n" + matrix_file([X / 2, Y / 2, Z / 2])
A = lowering(120)
K = np.array([A.T @ A.T / 2, A.T @ A / 2 + np.eye(120) / 4, A @ A / 2])


@pytest.mark.parametrize("turn", [3, -8, 15, -40])
def test_numbers_keep_the_sign_of_a_mode(cli, turn):
    result = cli.json("factorize", cli.file(SQUEEZE), "--exponent", f"{turn} i K0 - i (K+ + K-)")
    assert not result["branch"]
    close(
        np.exp(Point(result)(result["solution"][1]) / 4), expm(1j * (turn * K[1] - K[0] - K[2]))[0, 0], 1e-8
    )


def test_a_mark_only_where_it_is_needed(cli):
    path = cli.file(SQUEEZE)
    assert not cli.json("factorize", path, "--exponent", "z K+ - conj(z) K-")["branch"]
    assert "Λ₂ = −2 ln(cosh(|z|))" in cli("factorize", path, "--exponent", "z K+ - conj(z) K-")
    assert cli.json("factorize", path, "--exponent", "i r K0 - i (K+ + K-)")["branch"]
    assert "wrong sign of U" in cli("factorize", "pauli")
    assert not cli.json("factorize", "su2", "--order", "2,1,3")["branch"]


def test_gimbal_lock_is_no_pole(cli):
    exact = expm(-0.5j * np.pi * (X + Z) / 2**0.5)
    result = cli.json("factorize", cli.file(SPIN), "--exponent", "-i pi (g1 + g3)/sqrt(2)")
    close(product([X / 2, Y / 2, Z / 2], Point(result)(result["solution"])), exact)
    table = cli.json("factorize", "lorentz", "--exponent", "-i pi (Jx + Jz)/sqrt(2)")
    close(product([X / 2, Y / 2, Z / 2], complexes(table["numerical"])[:3]), exact)


def test_only_a_proved_pole_is_called_one(cli):
    assert "no factorization" in cli("factorize", "su2", "--exponent", "i pi/2 (J+ + J-)")
    assert "no factorization" not in cli("factorize", "su3", "--exponent", "i pi/2 (g1 + g6)")


@pytest.mark.parametrize("scale", ["1e-12", "1", "1.1107207 i"])
def test_every_digit_of_numerical_values(cli, scale):
    """Λ₂ and Λ₇ are ratios of entries of U. The last case lies within 1e-7 of a pole."""
    text = f"{scale} (g1 + g3 + g6 + g8 + 1e-9 (g4 + 2 g7))"
    values = complexes(cli.json("factorize", "su3", "--exponent", text)["numerical"])
    g = list(map(matrix, sl(3)))
    size = Precise({}, {})(
        scale.replace(" i", "*I").replace("1.1107207", "11107207/10**7").replace("1e-12", "10**-12")
    )
    u = mp.expm(size * (g[0] + g[2] + g[5] + g[7] + (g[3] + 2 * g[6]) / 10**9))
    close(values[[2, 6]] / np.array([complex(u[1, 2] / u[2, 2]), complex(u[2, 0] / u[2, 2])]), 1, 1e-15)
    assert "Λ₁ ≈ 0\n" not in cli("factorize", "su3", "--exponent", text)


@pytest.mark.parametrize(
    ("generator", "gate"),
    [
        ("[[0, -1], [1, 0]]", "[[cos(x), -sin(x)], [sin(x), cos(x)]]"),
        ("[[0, 1], [1, 0]]", "[[cosh(x), sinh(x)], [sinh(x), cosh(x)]]"),
    ],
)
def test_a_rotation_or_a_boost_gives_its_own_angle(cli, generator, gate):
    assert cli.json("gate", cli.file(f"real: [x]\ngenerators: [{generator}]"), gate)["coefficients"] == ["x"]


def test_a_rotating_field_has_unit_length(cli):
    result = cli.json("transform", cli.file(SPIN), "g3", "--by", "i x (cos(w t) g1 + sin(w t) g2)")
    assert result["result"] == {"g1": "-sin(w*t)*sin(x)", "g2": "cos(w*t)*sin(x)", "g3": "cos(x)"}


def test_a_repeated_root_is_named_once(cli):
    result = cli.json("transform", "su2", "Jz", "--by", "x Jz + y J+ + z J-")
    assert result["definitions"] == [["nu", "sqrt(x**2 + 4*y*z)"]] and "sqrt" not in str(result["result"])
    assert result["assumptions"] == ["x**2 + 4*y*z"]


def test_a_squeezed_mode_stays_inside_the_unit_disc(cli):
    path = cli.file(SQUEEZE)
    result = cli.json("show", path, "unitarity")

    def defect(*values):
        return abs(Point(result, Lambda=list(values))(result["unitarity"])).max()

    assert len(result["unitarity"]) == 2 and defect(0.6, np.log(0.64), -0.6) < 1e-12
    assert min(defect(2, np.log(3), 2), defect(2, np.log(3), -2)) > 1


def test_the_limit_of_a_gate_avoids_the_users_letters(cli):
    assert "as ρ → ∞" in cli("gate", "su2", "[[0, s], [sigma, 0]]")


def test_a_long_left_side_has_no_stray_dots(cli):
    exponent = " + ".join(f"{k} x{k} g{k}" for k in range(2, 9))
    assert r"\cdots" not in cli(
        "commutator", "su3", f"3 [{exponent}, g1]", "--format", "latex", "--width", 180
    )
