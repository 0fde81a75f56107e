"""Plots of an evolution, fit for a paper. Needs the `plot` extra."""

import io
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.evolution.trajectory import Trajectory
from symdyn_cli.render.data.evolution_formats import Runs
from symdyn_cli.render.formulas.names import parts_of
from symdyn_cli.render.latex.lettering import name_box

MOST_CURVES = 8
# Okabe and Ito's colours, which stay distinct to colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
_STYLE: dict[Any, Any] = {
    "font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 11, "lines.linewidth": 1.3,
    "xtick.direction": "in", "ytick.direction": "in", "xtick.top": True, "ytick.right": True,
    "legend.frameon": False, "svg.hashsalt": "symdyn", "pdf.fonttype": 42,
    "axes.formatter.use_mathtext": True,
}  # fmt: skip
# Without a date inside, the same run gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}

Curves = dict[str, Array]


def plot(result: Runs, kind: str) -> bytes:
    """`kind` is png, pdf or svg."""
    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a title may have letters that the font lacks
        figure = _single(result.runs[0].trajectory) if result.swept is None else _sweep(result)
        figure.axes[0].set_title(result.model.name, fontsize=11, parse_math=False)
        stream = io.BytesIO()
        figure.savefig(stream, format=kind, dpi=200, metadata=_METADATA[kind])
    return stream.getvalue()


def _math(name: str) -> str:
    tex = name_box(parts_of(name), hat=False).tex
    return tex if r"\text" not in tex else r"\mathrm{" + re.sub(r"[^A-Za-z0-9+,()-]", r"\\,", name) + "}"


def _observables(trajectory: Trajectory) -> Curves:
    curves: Curves = {}
    for name, values in (trajectory.observables or {}).items():
        label = rf"\langle {_math(name)} \rangle"
        parts = {rf"$\mathrm{{Re}}\,{label}$": values.real, rf"$\mathrm{{Im}}\,{label}$": values.imag}
        curves |= parts if values.imag.any() else {f"${label}$": values.real}
    return curves


def _coefficients(trajectory: Trajectory) -> Curves:
    """The largest, leaving out those that stay zero."""
    if trajectory.coefficients is None:
        return {}
    sizes = np.nanmax(np.abs(trajectory.coefficients), axis=0)
    shown = sorted(n for n in np.argsort(-sizes, kind="stable")[:MOST_CURVES] if sizes[n] > 1e-8 or not n)
    return {rf"$\Lambda_{{{n + 1}}}$": trajectory.coefficients[:, n] for n in shown}


def _transitions(trajectory: Trajectory) -> Curves:
    if trajectory.teo is None:
        return {}
    column = np.abs(trajectory.teo[:, :MOST_CURVES, 0].T) ** 2
    return {f"$|U_{{{k}1}}|^2$": values for k, values in enumerate(column, 1)}


def _panels(count: int) -> tuple[Figure, Sequence[Any]]:
    figure = Figure(figsize=(6.4, 0.9 + 1.9 * count), layout="constrained")
    axes = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    axes[-1].set_xlabel("$t$")
    for panel in axes:
        panel.margins(x=0)
    return figure, list(axes)


def _single(trajectory: Trajectory) -> Figure:
    physical = _observables(trajectory)
    panels = [("expectation value", physical, False)] if physical else []
    if not physical and trajectory.teo is not None:
        panels.append(("squared amplitude", _transitions(trajectory), False))
    if coefficients := _coefficients(trajectory):
        for name, part in (("Re", np.real), ("Im", np.imag)):
            panels.append(
                (rf"$\mathrm{{{name}}}\,\Lambda_n$", {k: part(v) for k, v in coefficients.items()}, True)
            )
    figure, axes = _panels(len(panels))
    for panel, (label, curves, has_poles) in zip(axes, panels):
        poles = trajectory.poles if has_poles else ()
        gaps = np.searchsorted(trajectory.t, poles)  # a curve must not join the two sides of a pole
        for k, (name, values) in enumerate(curves.items()):
            style = {
                "color": COLOURS[k % len(COLOURS)],
                "linestyle": ("-", "--", "-.")[k % 3],
            }
            panel.plot(
                np.insert(trajectory.t, gaps, poles), np.insert(values, gaps, np.nan), label=name, **style
            )
        for k, time in enumerate(poles):
            panel.axvline(time, color="0.45", linewidth=0.8, linestyle=":", label=None if k else "pole")
        if has_poles:
            _clip(panel, np.concatenate(list(curves.values())), bool(poles))
        panel.set_ylabel(next(iter(curves)) if len(curves) == 1 and not has_poles else label)
        if (len(curves) > 1 or has_poles) and "Im" not in label:
            some = (
                has_poles
                and trajectory.coefficients is not None
                and trajectory.coefficients.shape[1] > len(curves)
            )
            panel.legend(
                title=f"the {len(curves)} largest" if some else None,
                title_fontsize=10,
                loc="upper left",
                bbox_to_anchor=(1.01, 1.04),
                labelspacing=0.15,
                handlelength=1.6,
                fontsize=10,
            )
    return figure


def _clip(panel: Any, values: Array, has_spikes: bool) -> None:
    """Keep the spikes near a pole from flattening all the rest, and rounding noise from filling the panel."""
    low, high = np.nanpercentile(values, [4, 96] if has_spikes else [0, 100])
    reach = max(high - low, 1.0)
    bottom, top = panel.get_ylim()
    panel.set_ylim((-1, 1) if top - bottom < 1e-6 else (max(bottom, low - reach), min(top, high + reach)))


def _sweep(result: Runs) -> Figure:
    def curves(trajectory: Trajectory) -> Curves:
        columns = () if trajectory.coefficients is None else np.abs(trajectory.coefficients.T[:4])
        moduli = {rf"$|\Lambda_{{{n}}}|$": values for n, values in enumerate(columns, 1)}
        return _observables(trajectory) or _transitions(trajectory) or moduli

    each = [curves(run.trajectory) for run in result.runs]
    labels = list(dict.fromkeys(label for run in each for label in run))[:4]
    figure, axes = _panels(len(labels))
    colours = ScalarMappable(Normalize(min(result.values), max(result.values)), colormaps["viridis"])
    for panel, label in zip(axes, labels):
        for value, run, drawn in zip(result.values, result.runs, each):
            if label in drawn:
                panel.plot(run.trajectory.t, drawn[label], color=colours.to_rgba(np.array(value)))
        panel.set_ylabel(label)
    figure.colorbar(colours, ax=axes, label=f"${_math(result.swept or '')}$")
    return figure
