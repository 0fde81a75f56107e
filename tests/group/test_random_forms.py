"""Random algebras, orders, exponents and gates: every printed form against high-precision matrices.

A form without `branch` must hold at all sizes and in all quadrants; one with it, near zero.
"""

import json
from random import Random

import pytest
from algebra_zoo import SEEDS, SIMPLE, SOLVABLE, ZOO, sheared, shuffled
from precise import Precise, agree, combination, matrix, mp, product
from truth import matrix_file

ALGEBRAS = [*SIMPLE, *SIMPLE, *SIMPLE, "gl2", *(name for name in SOLVABLE if name != "nested-roots")]
NUMBERS = ["1", "-1", "2", "-3", "I", "-2*I", "1/2", "(1+I)", "pi", "I*pi/2", "sqrt(2)", "7", "-9*I"]
SYMBOLIC = [
    "x",
    "y",
    "-x",
    "I*x",
    "-I*y",
    "z",
    "w",
    "conjugate(z)",
    "3*z",
    "x*cos(y)",
    "x*sin(y)",
    "x*exp(I*y)",
]
DRAWS = pytest.mark.parametrize("seed", range(5 * len(SEEDS)))


class Draw:
    """x and y are real, and z and w complex."""

    def __init__(self, cli, seed):
        self.dice = dice = Random(seed)
        name = dice.choice(ALGEBRAS)
        basis = sheared(ZOO[name], seed, dice.choice([0, 0, 1, 2]) if name in SIMPLE else 0)
        self.matrices = [matrix(g) for g in basis]
        self.file = cli.file("real: [x, y]\nparameters: [z, w]\n" + matrix_file(basis))
        self.order = ["--order", shuffled(len(basis), seed)]
        self.choices = dice.choice([NUMBERS, SYMBOLIC, SYMBOLIC])

    def weights(self, most=4):
        used = self.dice.sample(
            range(len(self.matrices)), self.dice.randint(1, min(most, len(self.matrices)))
        )
        return [self.dice.choice(self.choices) if k in used else "0" for k in range(len(self.matrices))]

    def points(self, result):
        sizes = [0.01] * 4 if result.get("branch") else [0.001, 0.3, 1, 1, 3, 3, 3, 12]
        for size in sizes if self.choices is SYMBOLIC else [1]:
            x, y, *parts = (size * self.dice.uniform(-1, 1) for _ in range(6))
            yield Precise(
                result, {"x": x, "y": y, "z": complex(*parts[:2]), "w": complex(*parts[2:]), "s": 1e30}
            )

    def total(self, weights, at):
        return combination(map(at, weights), self.matrices)

    def factors(self, values, result):
        return product([value * self.matrices[k - 1] for value, k in zip(values, result["order"])])

    def components(self, result):
        return [result["result"].get(name, "0") for name in result["generators"]]


def typed(weights):
    return " + ".join(f"({w}) g{k}" for k, w in enumerate(weights, 1) if w != "0").replace(
        "conjugate", "conj"
    )


@DRAWS
def test_factorize(cli, seed):
    draw = Draw(cli, seed)
    weights = draw.weights()
    result = cli.json("factorize", draw.file, "--exponent", typed(weights), *draw.order)
    assert not (result["branch"] and draw.choices is NUMBERS)
    assert result["solution"] or draw.choices is NUMBERS, "the manual promises a closed form"
    for at in draw.points(result):
        exact = mp.expm(draw.total(weights, at))
        if result["solution"]:
            assert agree(draw.factors(map(at, result["solution"]), result), exact)
        elif "numerical" in result:
            assert agree(draw.factors([mp.mpc(*pair) for pair in result["numerical"]], result), exact, 6)


@DRAWS
def test_combine(cli, seed):
    draw = Draw(cli, seed + 10_000)
    first, second = draw.weights(2), draw.weights(2)
    result = cli.json("combine", draw.file, typed(first), typed(second))
    assert result["degree"] is None or draw.choices is NUMBERS, "the manual promises a closed form"
    for at in draw.points(result) if result["degree"] is None else ():
        exact = product([draw.total(first, at), draw.total(second, at)])
        assert agree(mp.expm(draw.total(draw.components(result), at)), exact)


@DRAWS
def test_transform(cli, seed):
    draw = Draw(cli, seed + 20_000)
    operand, exponent = draw.weights(2), draw.weights(3)
    result = cli.json("transform", draw.file, typed(operand), "--by", typed(exponent))
    for at in draw.points(result):
        turn = draw.total(exponent, at)
        exact = mp.expm(turn) * draw.total(operand, at) * mp.expm(-turn)
        assert agree(draw.total(draw.components(result), at), exact)


@DRAWS
def test_gate(cli, seed):
    """The gate is U itself, in another order and with angles or numbers for its Λ."""
    draw = Draw(cli, seed + 30_000)
    rows = cli.json("show", draw.file, "teo")["teo"]
    angles = [
        w if w in ("0", "x", "y", "-x", "I*x", "-I*y", "z", *NUMBERS[:7]) else "y" for w in draw.weights(2)
    ]
    draw.choices = SYMBOLIC
    text = json.dumps(rows)
    for n, angle in enumerate(angles, 1):
        text = text.replace(f"Lambda{n}", f"({angle})")
    outcome = cli.run("gate", draw.file, text, *draw.order, "--format", "json")
    if outcome.status:
        assert outcome.status == 3 and "was found" in outcome.err
        return
    result = json.loads(outcome.out)
    for at in draw.points(result):
        gate = mp.matrix([[at(entry) for entry in row] for row in json.loads(text)])
        assert agree(draw.factors(map(at, result["coefficients"]), result), at(result["phase"]) * gate, 8)
