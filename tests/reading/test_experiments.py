"""The `evolve` section of a file."""

import pytest
from cases import qubit


def test_values_are_checked(cli):
    text = cli("examples", "rabi")
    cli.refuses("evolve", cli.file(text.replace(", Delta: 0", "")), saying="no value for Delta")
    cli.refuses("evolve", cli.file(text.replace("Delta: 0", "Detla: 0")), saying="Did you mean 'Delta'")
    cli.refuses("evolve", cli.file(text.replace("Delta: 0", "Delta: i")), saying="Delta is real")
    cli.refuses(
        "evolve", cli.file(text.replace("Omega(t): 1", "Omega(t): sqrt(5 - t)")), saying="complex at t = 5"
    )
    cli.refuses("evolve", "su3", saying="evolve")


@pytest.mark.parametrize(
    ("time", "points", "extra", "saying"),
    [
        ([0, 1], 3, ", tolerance: 1e-14", "`tolerance` must lie between"),
        ([0, 1], 3, ", tolerance: 0.1", "`tolerance` must lie between"),
        ([0, 1], 1, "", "at least 2"),
        ([1, 1], 3, "", "another time"),
    ],
)
def test_settings_out_of_range_are_refused(cli, time, points, extra, saying):
    cli.refuses("evolve", qubit(cli, "Jz", time, points, extra), saying=saying)
