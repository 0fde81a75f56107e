"""Matrices that close only approximately."""


def test_rounded_decimals_get_their_exact_form(cli):
    spin_one = "[[0, R, 0], [R, 0, R], [0, R, 0]], [[0, -R i, 0], [R i, 0, -R i], [0, R i, 0]], "
    spin_one += "[[1, 0, 0], [0, 0, 0], [0, 0, -1]]"
    lopsided = spin_one.replace("R", "0.70711", 2).replace("R", "1/sqrt(2) ")
    cli.refuses("solve", cli.file(f"generators: [{lopsided}]"), saying=["by a hair", "sqrt(2)/2 for 0.70711"])
