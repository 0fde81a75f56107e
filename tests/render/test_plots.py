"""Plots of series in time."""

import pytest
from cases import qubit


@pytest.mark.parametrize(("name", "start"), [("p.png", b"\x89PNG"), ("p.pdf", b"%PDF"), ("p.svg", b"<?xml")])
def test_plots_are_the_same_every_time(cli, tmp_path, name, start):
    path, images = qubit(cli, "J+ + J-", [0, 2], 21), []
    for _ in range(2):
        assert "1 pole, at t = 1.570796" in cli("evolve", path, "--plot", name)
        images.append((tmp_path / name).read_bytes())
    assert images[0] == images[1] and images[0].startswith(start)
