"""The authors' package, from the JSON of `symdyn show FILE table` to the decoupled equations."""

import json
import sys
from pathlib import Path

import numpy as np
import sympy
from symdyn import Algebra


def main() -> None:
    given = json.loads(Path(sys.argv[1]).read_bytes())
    size, order = len(given["order"]), np.array(given["order"]) - 1
    gamma = np.zeros((size, size, size), complex)
    for first, second, result, value in given["table"]:
        gamma[first - 1, second - 1, result - 1] = complex(sympy.sympify(value))
    gamma -= gamma.transpose(1, 0, 2).copy()
    # A real table goes in as real numbers, as in the paper's listing.
    algebra = Algebra(np.real_if_close(gamma[np.ix_(order, order, order)]))
    print(json.dumps(algebra.get_decoupled_differential_equations().latex_code))


if __name__ == "__main__":
    main()
