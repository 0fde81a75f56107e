"""The times at which a function of time jumps, peaks or blows up, so that no integrator steps over them.

A pulse may be far narrower than any grid, but the argument of its exp, sech or step is smooth. So the
zeros and turning points of every such argument are found, from the innermost outwards.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy import special

from symdyn_cli import limits
from symdyn_cli.exact import trees
from symdyn_cli.exact.evaluate import compiled
from symdyn_cli.exact.function_table import FUNCTIONS, INVERSES
from symdyn_cli.exact.trees import Call, Expr, Power
from symdyn_cli.numeric.arrays import Array

NARROW = 1 / 10  # a feature nearly as wide as this share of the run is seen by every step
_SMOOTH = ("sin", "cos", "conjugate")


def _on_complex(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    return lambda z: function(z + 0j)


ARRAY_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, function.numpy) for name, function in FUNCTIONS.items() if function.numpy},
    **{name: _on_complex(getattr(np, FUNCTIONS[name].numpy)) for name in INVERSES.values()},
    **{name: getattr(np.emath, name) for name in ("log", "sqrt")},
    "sec": lambda z: 1 / np.cos(z),
    "csc": lambda z: 1 / np.sin(z),
    "cot": lambda z: 1 / np.tan(z),
    "sech": lambda z: (
        2 * np.exp(-z * np.copysign(1, np.real(z))) / (1 + np.exp(-2 * z * np.copysign(1, np.real(z))))
    ),
    "csch": lambda z: 1 / np.sinh(z),
    "coth": lambda z: 1 / np.tanh(z),
    "erf": special.erf,
    "Heaviside": lambda z: np.heaviside(np.real(z), 0.5),
    "pow": lambda base, exponent: (base + 0j) ** exponent,
    "gated": lambda gate, rest, x: np.where(gate == 0, 0, gate * rest(x)),
}


def sampled(expr: Expr) -> Callable[[Array], Array]:
    """The tree as a function of an array of times."""
    function = compiled(expr, lambda _: lambda t: t, ARRAY_FUNCTIONS)

    def values(times: Array) -> Array:
        with np.errstate(all="ignore"):
            result: Array = function(times)
        return result if np.ndim(result) else np.full(times.shape, result)

    return values


def breakpoints(exprs: Iterable[Expr], start: float, end: float) -> Array:
    """Sorted times, the two ends included."""
    found: dict[Expr, Array] = {}
    for expr in exprs:
        for node in trees.nodes(expr):
            if (
                node not in found
                and (argument := _watched(node)) is not None
                and trees.TIME in trees.nodes(argument)
            ):
                inner = [found[part] for part in trees.nodes(argument) if part in found]
                centres = _landmarks(sampled(argument), start, end, inner)
                found[node] = _with_flanks(node, np.concatenate([[start, end], centres]), start, end)
    return np.unique(np.concatenate([[start, end], *found.values()]))


def _watched(node: Expr) -> Expr | None:
    """The smooth quantity whose zeros and turning points are where the node changes fast."""
    if isinstance(node, Power):
        return node.base if node.exponent < 0 or node.exponent > 8 else None
    if not isinstance(node, Call) or node.function in _SMOOTH:
        return None
    if node.function in ("tan", "sec", "cot", "csc"):
        return trees.call("cos" if node.function in ("tan", "sec") else "sin", *node.arguments)
    if node.function == "pow" and trees.TIME not in trees.nodes(node.arguments[0]):
        return node.arguments[1]
    return node.arguments[0]


def _landmarks(function: Callable[[Array], Array], start: float, end: float, inner: list[Array]) -> Array:
    def real(times: Array) -> Array:
        return np.real(function(times))

    points = limits.PULSE_GRID
    while True:  # refine until the oscillations are resolved; unequal spacing defeats aliasing
        grid = np.linspace(start, end, points)
        grid[1:-1] += np.sin(np.arange(points - 2) ** 2.0) * 0.3 * (end - start) / points
        grid = np.unique(np.concatenate([grid, *inner]))
        values = real(grid)
        steps = np.diff(values)
        slopes = np.sign(steps) * (np.abs(steps) > 1e-14 * np.abs(values[1:]))
        moving = np.flatnonzero(slopes)
        turns = np.flatnonzero(slopes[moving[1:]] * slopes[moving[:-1]] < 0)
        if len(turns) < points / 12 or points >= limits.FINEST_PULSE_GRID:
            break
        points = min(8 * points, limits.FINEST_PULSE_GRID)
    left, right = grid[moving[turns]], grid[moving[turns + 1] + 1]
    peaks = _peaks(real, left, right, slopes[moving[turns]])
    grid = np.unique(np.concatenate([grid, peaks]))
    signs = np.sign(real(grid))
    changes = np.flatnonzero(signs[1:] != signs[:-1])
    return np.concatenate([peaks, _crossings(real, grid[changes], grid[changes + 1], signs[changes])])


def _peaks(function: Callable[[Array], Array], left: Array, right: Array, rising: Array) -> Array:
    for _ in range(200 if len(left) else 0):
        a, b = left + (right - left) / 3, right - (right - left) / 3
        further = rising * function(a) < rising * function(b)
        left, right = np.where(further, a, left), np.where(further, right, b)
    middle: Array = (left + right) / 2
    return middle


def _crossings(function: Callable[[Array], Array], left: Array, right: Array, first: Array) -> Array:
    for _ in range(130 if len(left) else 0):
        middle = (left + right) / 2
        same = np.sign(function(middle)) == first
        left, right = np.where(same, middle, left), np.where(same, right, middle)
    return np.where(first == 0, left, right)


def _with_flanks(node: Expr, centres: Array, start: float, end: float) -> Array:
    """Add the half-height points of narrow features: t exp(−t²) is zero at its very centre."""
    if isinstance(node, Call) and node.function in ("Heaviside", "Abs"):
        return centres
    function, span = sampled(node), end - start
    times = [centres]
    for side in (-1, 1):
        offsets = side * span * NARROW * 0.5 ** np.arange(120, -1, -1)
        around = np.clip(centres[:, None] + offsets, start, end)
        with np.errstate(all="ignore"):
            change = np.nan_to_num(np.abs(function(around) - function(centres)[:, None]), posinf=0)
        half = np.argmax(change > 0.3 * change.max(axis=1, keepdims=True), axis=1)
        narrow = (half > 0) & (half < len(offsets) - 3)
        # Further steps outwards keep each interval in proportion to the tail that lies in it.
        steps = half[narrow, None] + np.arange(0, len(offsets), 5)
        steps = np.where(steps < len(offsets) - 5, steps, half[narrow, None])
        times.append(np.take_along_axis(around[narrow], steps, axis=1).ravel())
    return np.concatenate(times)
