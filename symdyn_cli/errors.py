"""The two ways in which symdyn refuses."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class SymdynError(Exception):
    """A refusal that gives its cause, and where known the place and the way out."""

    status = 2

    def __init__(self, cause: str, hint: str = "", place: str = "") -> None:
        super().__init__(cause, hint, place)
        self.cause, self.hint, self.place = cause, hint, place

    def __str__(self) -> str:
        text = f"{self.place}: {self.cause}" if self.place else self.cause
        return f"{text}\n{self.hint}" if self.hint else text

    def portable(self) -> "SymdynError":
        """The same refusal as a plain class, which any process can unpickle."""
        return (LimitError if self.status == 3 else InputError)(self.cause, self.hint, self.place)


class InputError(SymdynError):
    """The input is wrong."""


class LimitError(SymdynError):
    """The input is valid, but beyond a stated limit."""

    status = 3


@contextmanager
def located(place: str) -> Iterator[None]:
    """Give `place` to a refusal from inside that has none yet."""
    try:
        yield
    except SymdynError as error:
        error.place = error.place or place
        raise


@contextmanager
def refusals() -> Iterator[None]:
    """Turn the limits of the machine itself into refusals."""
    try:
        yield
    except MemoryError:
        raise LimitError("The work is past the limit of this machine's memory.", "Try --compact.") from None
    except RecursionError:
        raise LimitError("An expression is nested past the limit.", "Simplify it.") from None
    except OverflowError:
        raise LimitError(
            "A number is past the limit of floating point, about 1e308.", "Rescale the units."
        ) from None


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that suggests the choice most like `word`, or lists them."""
    from difflib import get_close_matches

    def blurred(name: str) -> str:
        return name.casefold().translate(str.maketrans("ol", "01"))

    options = list(choices)
    by_look = {blurred(option): option for option in reversed(options)}
    if match := get_close_matches(blurred(word), by_look, n=1, cutoff=0.5 if len(word) <= 2 else 0.6):
        return f"Did you mean '{by_look[match[0]]}'?"
    return f"Choose from: {listed(options, 12)}." if options else ""


def listed(names: Iterable[str], most: int = 6) -> str:
    items = list(names)
    return ", ".join(items[:most]) + (", …" if len(items) > most else "")


def shortened(text: str, most: int = 70) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
