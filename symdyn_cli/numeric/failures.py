"""The ways in which an integration gives up."""

from symdyn_cli import limits
from symdyn_cli.errors import LimitError, Remedy


class IntegrationFailed(LimitError):
    """The integrator cannot go on from this time."""

    def __init__(self, time: float, reason: str = "its steps shrank to the limit of floating point") -> None:
        super().__init__(
            f"The integration failed at t = {time + 0.0:.6g}: {reason}.",
            ("Shorten `time`, or loosen `tolerance`.", Remedy.OTHER_PARTS),
        )


def too_many_steps(time: float, most: int = 0) -> IntegrationFailed:
    """The refusal of a run that is too long."""
    return IntegrationFailed(time, f"it needs more than the limit of {most or limits.STEPS:,} steps")


def too_large(time: float) -> IntegrationFailed:
    """The refusal of a solution that overflows."""
    return IntegrationFailed(time, "the values grow past the limit of 1e300")
