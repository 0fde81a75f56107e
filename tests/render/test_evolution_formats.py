"""Series in time as CSV and NPZ."""

import csv
import io

import numpy as np
from cases import qubit


def test_csv_and_npz_hold_the_same_numbers(cli):
    path = qubit(cli, "pi/2 (J+ + J-)", [0, 2])
    cli("evolve", path, "-o", "out.npz")
    rows, arrays = (
        list(csv.DictReader(io.StringIO(cli("evolve", path, "--format", "csv")))),
        np.load("out.npz"),
    )
    assert [float(row["z_re"]) for row in rows] == list(arrays["observables.z"].real)
    assert float(rows[1]["U1_2_im"]) == arrays["teo"][1, 0, 1].imag
    assert rows[1]["Lambda1_re"] == rows[1]["Lambda1_im"] == "" and np.isnan(arrays["coefficients"][1]).all()
