"""A meter on exact arithmetic, so that hopeless work ends in a refusal and not in a hang."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from symdyn_cli.errors import LimitError


class _Meter:
    __slots__ = ("cause", "hint", "left")

    def __init__(self, left: int, cause: str, hint: str) -> None:
        self.left, self.cause, self.hint = left, cause, hint


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)


@contextmanager
def effort(steps: int, task: str, hint: str = "") -> Iterator[None]:
    """Refuse `task` once the arithmetic inside has taken `steps` steps, each about one term's work."""
    cause = f"{task} needs more than the limit of {steps:,} steps of exact arithmetic."
    meter = _Meter(steps, cause, hint)
    token = _meter.set(meter)
    try:
        yield
    finally:
        _meter.reset(token)
    spend(steps - meter.left)  # the work counts for an enclosing task too


@contextmanager
def unmetered() -> Iterator[None]:
    token = _meter.set(None)
    try:
        yield
    finally:
        _meter.reset(token)


def spend(steps: int) -> None:
    if meter := _meter.get():
        meter.left -= steps
        if meter.left < 0:
            raise LimitError(meter.cause, meter.hint)
