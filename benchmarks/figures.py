"""Numbers and tables as Markdown."""

from collections.abc import Iterable, Sequence

NOTHING = "–"


def number(value: float) -> str:
    """Three digits, which is more than the noise allows, and never an exponent."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def seconds(value: float) -> str:
    return f"{number(1000 * value)} ms" if value < 0.1 else f"{number(value)} s"


def megabytes(value: float) -> str:
    return f"{value:,.0f} MB"


def times(ratio: float) -> str:
    return f"{number(ratio)}×"


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [heads, ["---"] * len(heads), *rows])


def paragraphs(*parts: str) -> str:
    return "\n\n".join(parts)
