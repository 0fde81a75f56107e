"""The numbers of `evolve` as a summary, JSON, CSV or NPZ."""

import csv
import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from symdyn_cli.errors import listed
from symdyn_cli.model import Model
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.evolution.trajectory import Trajectory
from symdyn_cli.render.data.json_format import dumped, envelope
from symdyn_cli.render.formulas.names import SUBSCRIPTS, parts_of
from symdyn_cli.render.latex.document import displayed
from symdyn_cli.render.latex.lettering import name_box
from symdyn_cli.render.text.lines import INDENT, Line, joined, opening_lines, title_lines, width_of

SUMMARY_ROWS = 12
TITLES = {"coefficients": "the coefficients", "teo": "U", "observables": "the observables"}


@dataclass(frozen=True)
class Run:
    trajectory: Trajectory
    generators: tuple[str, ...]
    order: tuple[int, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Runs:
    """One run, or one for each value of the swept parameter."""

    model: Model
    runs: Sequence[Run]
    swept: str | None = None
    values: Sequence[float] = ()


def encoded(result: Runs, format_name: str) -> bytes:
    if format_name == "npz":
        return as_npz(result)
    if format_name == "text":
        return joined(summary(result)).encode()
    return (as_json if format_name == "json" else as_csv)(result).encode()


def _pairs(array: Array) -> Any:
    return (np.stack([array.real, array.imag], axis=-1) + 0.0).tolist()


def _run_data(trajectory: Trajectory) -> dict[str, Any]:
    data: dict[str, Any] = {"t": trajectory.t.tolist()}
    if trajectory.coefficients is not None:
        data["coefficients"] = [None if np.isnan(row[0]) else _pairs(row) for row in trajectory.coefficients]
        data["poles"] = list(trajectory.poles)
    if trajectory.teo is not None:
        data["teo"] = _pairs(trajectory.teo)
    if trajectory.observables is not None:
        data["observables"] = {name: _pairs(values) for name, values in trajectory.observables.items()}
    return data | {"errors": {part: float(f"{error:.1e}") for part, error in trajectory.errors.items()}}


def as_json(result: Runs) -> str:
    first = result.runs[0]
    data = envelope(result.model.name, first.generators, first.order)
    if result.swept is None:
        return dumped(data | _run_data(first.trajectory))
    runs = [{"value": value, **_run_data(run.trajectory)} for value, run in zip(result.values, result.runs)]
    return dumped(data | {"sweep": result.swept, "runs": runs})


def _columns(trajectory: Trajectory) -> dict[str, Array]:
    columns = dict(trajectory.observables or {})
    own: dict[str, Array] = {}
    if trajectory.coefficients is not None:
        own |= {f"Lambda{n}": column for n, column in enumerate(trajectory.coefficients.T, 1)}
    if trajectory.teo is not None:
        own |= {f"U{i + 1}_{j + 1}": trajectory.teo[:, i, j] for i, j in np.ndindex(trajectory.teo.shape[1:])}
    return {name + "_" * (name in own): column for name, column in columns.items()} | own


def as_csv(result: Runs) -> str:
    """Two columns for each complex number; a cell on a pole is empty."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    swept = [result.swept] if result.swept else []
    writer.writerow(
        [
            *swept,
            "t",
            *(f"{name}_{part}" for name in _columns(result.runs[0].trajectory) for part in ("re", "im")),
        ]
    )
    for k, run in enumerate(result.runs):
        parts = [
            part + 0.0 for column in _columns(run.trajectory).values() for part in (column.real, column.imag)
        ]
        rows = map(np.ndarray.tolist, np.column_stack([run.trajectory.t, *parts]))
        writer.writerows([*result.values[k : k + 1], *("" if x != x else x for x in row)] for row in rows)
    return stream.getvalue()


def as_npz(result: Runs) -> bytes:
    def arrays(trajectory: Trajectory) -> dict[str, Array | None]:
        observables = {
            f"observables.{name}": values for name, values in (trajectory.observables or {}).items()
        }
        return {
            "t": trajectory.t,
            "coefficients": trajectory.coefficients,
            "teo": trajectory.teo,
            **observables,
        }

    each = [
        {key: array for key, array in arrays(run.trajectory).items() if array is not None}
        for run in result.runs
    ]
    if result.swept is None:
        content = each[0] | {"poles": np.array(result.runs[0].trajectory.poles)}
    else:
        content = {key: np.stack([run[key] for run in each]) for key in each[0]} | {
            "value": np.array(result.values)
        }
    stream = io.BytesIO()
    # numpy.savez would stamp the time on each member, and the same input must give the same bytes.
    with zipfile.ZipFile(stream, "w") as archive:
        for key, array in content.items():
            with archive.open(zipfile.ZipInfo(f"{key}.npy"), "w", force_zip64=True) as member:
                np.save(member, array)
    return stream.getvalue()


def _number(value: complex) -> str:
    if np.isnan(value):
        return "pole"
    real, imaginary = (x if abs(x) > 1e-9 * abs(value) else 0.0 for x in (value.real, value.imag))
    parts = [f"{real:.8g}"] * bool(real or not imaginary) + [f"{imaginary:.8g}i"] * bool(imaginary)
    return " + ".join(parts).replace("+ -", "- ").replace("-", "−").replace("e−", "e-")


def _table(rows: list[list[str]]) -> list[Line]:
    widths = [max(map(width_of, column)) for column in zip(*rows)]
    texts = (
        "   ".join(cell + " " * (width - width_of(cell)) for cell, width in zip(row, widths)) for row in rows
    )
    return [Line(INDENT + text.rstrip(), hang=-1) for text in texts]


def summary(result: Runs) -> list[Line]:
    model, first = result.model, result.runs[0].trajectory
    opening = opening_lines(model, with_product=bool(result.runs[0].order))
    lines = [*title_lines(model.name, model.description), Line(""), *opening, Line("")]
    lines += _single(first) if result.swept is None else _sweep(result)
    lines.append(Line(""))
    worst = {part: max(run.trajectory.errors[part] for run in result.runs) for part in first.errors}
    estimates = ", ".join(f"{error:.0e} in {TITLES[part]}" for part, error in worst.items())
    lines.append(Line(f"Estimated errors, from a second tolerance: {estimates}."))
    return [
        *lines,
        Line("-o FILE.csv, .npz or .json writes every number, and --plot FILE.png draws them.", "dim"),
    ]


def _single(trajectory: Trajectory) -> list[Line]:
    t = trajectory.t
    lines = [Line(f"At t = {t[-1]:g}, after {len(t):,} points from t = {t[0]:g}", "bold cyan")]
    rows = [
        [
            f"⟨{name}⟩",
            f"= {_number(v[-1])}",
            "" if v.imag.any() else f"(between {_number(v.real.min())} and {_number(v.real.max())})",
        ]
        for name, v in (trajectory.observables or {}).items()
    ]
    if trajectory.coefficients is not None:
        last = trajectory.coefficients[-1]
        shown = [] if np.isnan(last[0]) else last[:SUMMARY_ROWS]
        rows += [[f"Λ{n}".translate(SUBSCRIPTS), f"= {_number(z)}", ""] for n, z in enumerate(shown, 1)]
        rows += [["…", "", ""]] * (0 < len(shown) < len(last)) + [["Λ", "is on a pole", ""]] * (
            not len(shown)
        )
    lines += _table(rows)
    if trajectory.teo is not None and len(matrix := trajectory.teo[-1]) <= 4:
        cells = [[_number(z) for z in row] for row in np.round(matrix, 6)]
        lines += [Line("")] * bool(rows) + _table([["U =" * (not k), *row] for k, row in enumerate(cells)])
    elif trajectory.teo is not None:
        lines.append(Line(f"{INDENT}U is {len(matrix)}×{len(matrix)}, too large to show here."))
    if trajectory.coefficients is not None:
        poles = listed((f"{time:.7g}" for time in trajectory.poles), 8)
        count = f"{len(trajectory.poles)} pole" + "s" * (len(trajectory.poles) > 1)
        lines += [Line(""), Line(f"Λ met {count}, at t = {poles}." if poles else "Λ met no pole.")]
    return lines


def _sweep(result: Runs) -> list[Line]:
    first = result.runs[0].trajectory
    has_poles = first.coefficients is not None
    rows = [
        [result.swept or "", *(f"⟨{name}⟩" for name in first.observables or ()), *["poles met"] * has_poles]
    ]
    for value, run in zip(result.values, result.runs):
        finals = (_number(values[-1]) for values in (run.trajectory.observables or {}).values())
        rows.append([_number(value), *finals, *[str(len(run.trajectory.poles))] * has_poles])
    return [Line(f"At the end of each of {len(result.runs):,} runs", "bold cyan"), *_table(rows)]


def final_values_latex(trajectory: Trajectory) -> str:
    """For a notebook: the values at the last time."""
    rows = [("t", complex(trajectory.t[-1]))]
    for name, values in (trajectory.observables or {}).items():
        rows.append((rf"\langle {name_box(parts_of(name), hat=False).tex} \rangle", values[-1]))
    last = () if trajectory.coefficients is None else trajectory.coefficients[-1, :SUMMARY_ROWS]
    rows += [(rf"\Lambda_{{{n}}}", value) for n, value in enumerate(last, 1)]
    return displayed([rf"{name} &= \text{{{_number(value)}}}" for name, value in rows])
