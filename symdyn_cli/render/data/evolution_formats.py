"""The numbers of `evolve` as JSON, CSV or NPZ."""

import csv
import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from symdyn_cli.model import Model
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.evolution.simulation import Trajectory
from symdyn_cli.render.data.json_format import dumped, envelope
from symdyn_cli.render.formulas.names import unused

TITLES = {
    "coefficients": "the coefficients",
    "teo": "U",
    "observables": "the observables",
    "floquet": "the multipliers",
}


class Outcome(NamedTuple):
    trajectory: Trajectory
    curves: Trajectory  # the same, with further times between if it is to be plotted


@dataclass(frozen=True)
class Outcomes:
    """One run, or one for each point of a sweep."""

    model: Model
    generators: tuple[str, ...]
    order: tuple[int, ...]
    runs: Sequence[Outcome]
    notes: tuple[str, ...]
    swept: tuple[str, ...] = ()
    values: Sequence[tuple[float, ...]] = ((),)


def encoded(result: Outcomes, format_name: str) -> bytes:
    if format_name == "npz":
        return as_npz(result)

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
    if floquet := trajectory.floquet:
        energies = None if floquet.quasienergies is None else floquet.quasienergies.tolist()
        data["floquet"] = {
            "multipliers": _pairs(floquet.multipliers),
            "growth": floquet.growth,
            "quasienergies": energies,
        }
    for key, errors in (("errors", trajectory.errors), ("relative_errors", trajectory.relative_errors)):
        data[key] = {part: float(f"{error:.1e}") for part, error in errors.items()}
    return data


def as_json(result: Outcomes) -> str:
    data = envelope(result.model.name, result.generators, result.order)
    if not result.swept:
        return dumped(data | _run_data(result.runs[0].trajectory))
    runs = [
        {"value": _one_or_all(value), **_run_data(run.trajectory)}
        for value, run in zip(result.values, result.runs)
    ]
    return dumped(data | {"sweep": _one_or_all(result.swept), "runs": runs})


def _one_or_all(items: Sequence[Any]) -> Any:
    return items[0] if len(items) == 1 else list(items)


def _columns(trajectory: Trajectory) -> dict[str, Array]:
    columns = dict(trajectory.observables or {})
    own: dict[str, Array] = {}
    if trajectory.coefficients is not None:
        own |= {f"Lambda{n}": column for n, column in enumerate(trajectory.coefficients.T, 1)}
    if trajectory.teo is not None:
        own |= {f"U{i + 1}_{j + 1}": trajectory.teo[:, i, j] for i, j in np.ndindex(trajectory.teo.shape[1:])}
    headed: dict[str, Array] = {}
    for name, column in columns.items():
        # A spreadsheet would take a header such as -Z0 for a formula.
        header = f"({name})" if name.lstrip().startswith(("=", "+", "-", "@")) else name
        headed[unused(header, {*own, *headed})] = column
    return headed | own


def _floquet_arrays(trajectory: Trajectory) -> dict[str, Array]:
    if (floquet := trajectory.floquet) is None:
        return {}
    arrays = {"multipliers": floquet.multipliers, "growth": np.array(floquet.growth)}
    return arrays | ({} if floquet.quasienergies is None else {"quasienergies": floquet.quasienergies})


def _floquet_cells(trajectory: Trajectory, has_energies: bool) -> dict[str, float]:
    if (floquet := trajectory.floquet) is None:
        return {}
    cells = {"growth": floquet.growth}
    for k, z in enumerate(floquet.multipliers.tolist(), 1):
        cells |= {f"multiplier{k}_re": z.real, f"multiplier{k}_im": z.imag}
    energies = np.nan * floquet.errors if floquet.quasienergies is None else floquet.quasienergies
    return cells | {f"quasienergy{k}": x for k, x in enumerate(energies.tolist(), 1) if has_energies}


def as_csv(result: Outcomes) -> str:
    """Two columns for each complex number; a cell on a pole is empty.

    Floquet numbers alone take one row a run.
    """
    stream, first = io.StringIO(), result.runs[0].trajectory
    writer = csv.writer(stream, lineterminator="\n")
    has_energies = any("quasienergies" in _floquet_arrays(run.trajectory) for run in result.runs)
    names = [f"{name}_{part}" for name in _columns(first) for part in ("re", "im")]
    writer.writerow([*result.swept, *["t"] * bool(names), *names, *_floquet_cells(first, has_energies)])
    for values, (trajectory, _) in zip(result.values, result.runs):
        parts = [
            part + 0.0 for column in _columns(trajectory).values() for part in (column.real, column.imag)
        ]
        rows = map(np.ndarray.tolist, np.column_stack([trajectory.t, *parts])) if names else [[]]
        cells = _floquet_cells(trajectory, has_energies).values()
        writer.writerows([*values, *("" if x != x else x for x in (*row, *cells))] for row in rows)
    return stream.getvalue()


def as_npz(result: Outcomes) -> bytes:
    def arrays(trajectory: Trajectory) -> dict[str, Array | None]:
        observables = {
            f"observables.{name}": values for name, values in (trajectory.observables or {}).items()
        }
        return {
            "t": trajectory.t,
            "coefficients": trajectory.coefficients,
            "teo": trajectory.teo,
            **observables,
            **{f"floquet.{key}": array for key, array in _floquet_arrays(trajectory).items()},
        }

    each = [
        {key: array for key, array in arrays(run.trajectory).items() if array is not None}
        for run in result.runs
    ]
    if not result.swept:
        content = each[0] | {"poles": np.array(result.runs[0].trajectory.poles)}
    else:
        content = {
            key: np.stack([run[key] for run in each]) for key in each[0] if all(key in run for run in each)
        } | {"value": np.array(list(map(_one_or_all, result.values)))}
    stream = io.BytesIO()
    # numpy.savez would stamp the time on each member, and the same input must give the same bytes.
    with zipfile.ZipFile(stream, "w") as archive:
        for key, array in content.items():
            with archive.open(zipfile.ZipInfo(f"{key}.npy"), "w", force_zip64=True) as member:
                np.save(member, array)
    return stream.getvalue()
