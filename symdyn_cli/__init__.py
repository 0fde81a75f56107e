"""Exact Wei-Norman equations from a Lie algebra or a Hamiltonian. The names below are the whole API."""

from typing import TYPE_CHECKING, Any

from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.version import __version__ as __version__

if TYPE_CHECKING:
    from symdyn_cli.api.models import load, loads

__all__ = ["InputError", "LimitError", "load", "loads"]


def __getattr__(name: str) -> Any:
    # The command line starts by importing this package, and must not pay for the API.
    if name in __all__:
        from symdyn_cli.api import models

        return getattr(models, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
