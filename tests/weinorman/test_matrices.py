"""The method's matrices against their definitions."""

import numpy as np
from scipy.linalg import expm
from truth import Point, ad_of_matrices, close, product, sl, small, xi_transposed


def test_every_object_in_another_order(cli):
    order, coordinates, rates = [3, 1, 8, 4, 2, 6, 5, 7], small(8, 1), small(8, 2)
    parts = ["adjoint", "bch", "xi", "det", "coupled", "teo"]
    result = cli.json("show", "su3", *parts, "--order", ",".join(map(str, order)))
    at, ad, p = Point(result, Lambda=coordinates, dLambda=rates), ad_of_matrices(sl(3)), np.array(order) - 1
    upsilon, xi = ad[np.ix_(p, p, p)].transpose(0, 2, 1), xi_transposed(ad, coordinates, order)
    close(at(result["adjoint"]), upsilon)
    close(at(result["bch"]), [expm(z * matrix) for z, matrix in zip(coordinates, upsilon)])
    close(at(result["xi"]), xi[p].T)
    close(at(result["determinant"]), np.linalg.det(xi[p]))
    close(at(result["coupled"]), 1j * xi @ rates)
    close(at(result["teo"]), product(sl(3), coordinates, order))
