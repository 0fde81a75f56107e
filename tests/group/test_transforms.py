"""`transform` and `commutator`, against matrix exponentials."""

import numpy as np
from scipy.linalg import expm
from truth import Point, ad_of_table, close, product, small


def test_transforms(cli):
    ad, coordinates = ad_of_table(cli.json("show", "osc", "table")), small(11, 1)
    nested = cli.json(
        "transform", "osc", "g1 + k g6", "--by", "g5", "--by", "x g3 + y g10", "--order", "5,..."
    )
    expected = (
        expm(coordinates[0] * ad[4]) @ expm(0.3 * ad[2] + 0.5 * ad[9]) @ (np.eye(11)[0] + 2 * np.eye(11)[5])
    )
    close(Point(nested, Lambda=coordinates, x=0.3, y=0.5, k=2)(nested["result"]), expected)
    picture = cli.json("transform", "osc", "g6", "--heisenberg")
    close(
        Point(picture, Lambda=coordinates)(picture["result"]), np.linalg.inv(product(ad, coordinates))[:, 5]
    )
    assert cli.json("commutator", "su11", "-[K+, [K0, K-]]")["result"] == {"K0": "-2"}


def test_an_operator_outside_the_algebra(cli):
    result = cli.json("transform", "casimir", "a", "--by", "r (a† b† - a b)")
    assert result["result"] == {"b†": "-sinh(r)", "a": "cosh(r)"}
    cli.refuses("transform", "optomechanics", "a", "--heisenberg", status=3, saying="does not close")
