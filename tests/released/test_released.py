"""What a release read, saved and printed must still mean the same.

Each numbered folder belongs to one format version. `files/` has its releases' examples and files that they
saved; `json/` has, for each file, its JSON by command. Of a series in time, five evenly spaced rows are kept.
"""

import json
import re
import shlex
import zlib
from pathlib import Path

import pytest
from truth import KNOWN_NAMES, Point, close

RECORDS = sorted(Path(__file__).parent.glob("*/json/*.json"))
CASES = [(path, command) for path in RECORDS for command in json.loads(path.read_text("utf-8"))]

EXPRESSIONS = {
    "determinant", "equations", "matrices", "adjoint", "bch", "xi", "teo", "coupled", "solution",
    "coefficients", "phase", "change", "assumptions", "matrix",
}  # fmt: skip
BY_NAME = {"result", "dropped", "kick", "steady"}
ESTIMATES = {"residual", "errors", "definitions"}  # these may change; the keys must stay


def sample(result):
    """Small values for every free name, which depend on the name alone."""

    def value(name):
        return 0.1 + zlib.crc32(name.encode()) % 1000 / 5000

    text = json.dumps([result.get(key) for key in (*EXPRESSIONS, *BY_NAME, "definitions", "table")])
    names = {name: value(name) for name in re.findall(r"[A-Za-z]\w*", text) if name not in KNOWN_NAMES}
    timed = {name for name in re.findall(r"(\w+)\(t\)", text) if name not in KNOWN_NAMES}
    return Point(result, **(names | {name: lambda _, name=name: value(name) for name in timed}))


def assert_same_numbers(key, old, new):
    if key == "observables":
        assert list(new) == list(old)
        for name in old:
            assert_same_numbers("t", old[name], new[name])
    elif key == "poles":
        close(new, old, 1e-6)
    else:
        for old_row, new_row in zip(old, new[:: (len(new) - 1) // 4], strict=True):
            assert (new_row is None) == (old_row is None)
            close(new_row or 0, old_row or 0, 1e-6)


@pytest.mark.parametrize(("record", "command"), CASES, ids=[f"{p.stem}: {c}" for p, c in CASES])
def test_a_released_result_keeps_its_value(cli, record, command):
    old = json.loads(record.read_text("utf-8"))[command]
    file = record.parents[1] / "files" / record.stem
    new = cli.json(*(file if word == "FILE" else word for word in shlex.split(command)))
    assert new.keys() >= old.keys()
    then, now = sample(old), sample(new)
    for key in old.keys() - ESTIMATES:
        if command.startswith("evolve") and key in ("t", "coefficients", "teo", "observables", "poles"):
            assert_same_numbers(key, old[key], new[key])
        elif key in BY_NAME:
            assert new[key].keys() == old[key].keys()
            close(now([new[key][name] for name in old[key]]), then(list(old[key].values())))
        elif key == "table":
            assert [row[:3] for row in new[key]] == [row[:3] for row in old[key]]
            close(now([row[3] for row in new[key]]), then([row[3] for row in old[key]]))
        elif key in EXPRESSIONS:
            close(now(new[key]), then(old[key]))
        else:
            assert new[key] == old[key], key
