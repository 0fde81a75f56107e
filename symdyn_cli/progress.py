"""How long work reports the share of it that is done."""

from collections.abc import Callable

Progress = Callable[[float], None]


def no_progress(fraction: float) -> None:
    """For callers that show none."""
