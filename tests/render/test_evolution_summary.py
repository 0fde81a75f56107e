"""The digits of a summary, and the curves of a plot."""

import pytest

from symdyn_cli.reading.algebra_file import read_file
from symdyn_cli.reading.documents.sources import Source
from symdyn_cli.render import plots
from symdyn_cli.render.summary import covered
from symdyn_cli.tasks.evolving import single


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.23456789, 1e-4, "1.235"),
        (-1.23456789e-30, 1e-33, "−1.23e-30"),
        (12.1, 6, "0 ± 2e+01"),
        (3 + 1e-7j, 1e-6, "3"),
        (1e-17, 1e-16, "0"),
    ],
)
def test_only_covered_digits_are_shown(value, error, text):
    assert covered(value, error, scale=1) == text


def test_every_curve_keeps_its_own_name_and_is_smooth():
    names = ["a† a", "a a†", "a^2 + h.c.", "(a + a†)/2", "n_a", "na", "50% #1 $", "{x}\\y"]
    observe = "".join(f"    '{name}': {name if k < 4 else 'a† a'}\n" for k, name in enumerate(names))
    text = "operators: {bosons: [a]}\nhamiltonian: a† a\nevolve:\n  time: [0, 9]\n  points: 3\n"
    text += "  state: {a: coherent(1)}\n  observe:\n" + observe
    result = single(read_file(Source("text", "text", text.encode())), ["observables"], smooth=True)
    lines = [line for axes in plots._single(result).axes for line in axes.lines]
    assert len({line.get_label() for line in lines}) == len(names)
    assert min(len(line.get_xdata()) for line in lines) > 1000
    assert len(result.runs[0].trajectory.t) == 3
    assert plots.plot(result, "png")[0].startswith(b"\x89PNG")
