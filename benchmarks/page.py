"""The sections of docs/performance.md that hold figures."""

import os
import platform
import re
from datetime import date
from importlib.metadata import version
from pathlib import Path

from benchmarks.processes import ROOT, BenchmarkError

PAGE = ROOT / "docs" / "performance.md"


def machine() -> str:
    """Every section carries this line, since suites can be refreshed one at a time."""
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    return (
        f"Measured on {date.today()}: {_processor()}, {os.cpu_count()} cores, {memory:.0f} GB, "
        f"{platform.system()}, Python {platform.python_version()}, `symdyn-cli` {version('symdyn-cli')}."
    )


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.machine()


def replace_section(suite: str, figures: str) -> None:
    opening, closing = f"<!-- figures: {suite} -->", "<!-- end of figures -->"
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(opening)
    _, found, after = rest.partition(closing)
    if not found:
        raise BenchmarkError(f"{PAGE.name} has no section between {opening} and {closing}.")
    PAGE.write_text(f"{before}{opening}\n{figures}\n{closing}{after}", encoding="utf-8")
