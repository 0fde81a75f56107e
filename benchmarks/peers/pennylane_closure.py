"""PennyLane's closure and structure constants for the open Ising chain."""

import json
import sys
import time

import numpy as np
from pennylane import lie_closure, structure_constants
from pennylane.pauli import PauliSentence, PauliWord


def main() -> None:
    qubits = int(sys.argv[1])
    words = [{k: "X", k + 1: "X"} for k in range(qubits - 1)] + [{k: "Z"} for k in range(qubits)]
    terms = [PauliSentence({PauliWord(word): 1.0}) for word in words]
    # Pauli sentences spare it the conversion to and from operator objects.
    start = time.perf_counter()
    generators = lie_closure(terms, pauli=True)
    closed = time.perf_counter()
    constants = structure_constants(generators, pauli=True)
    end = time.perf_counter()
    result = {
        "seconds": end - start,
        "closure": closed - start,
        "generators": len(generators),
        "constants": int(np.count_nonzero(constants)) // 2,  # it holds both halves of the table
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
