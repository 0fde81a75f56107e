"""The README and the docs say only what the program does.

In a page, a ```yaml or ```toml block whose first line is `# NAME.yaml` is saved under that name. A
```console block holds `$ symdyn …` lines, each followed by lines that its output must contain, in order;
a line that is just `…` stands for what is left out. A ```python block is run.
"""

import re
import shlex
from pathlib import Path

import pytest
from reference import reference

from symdyn_cli import limits

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def check_transcript(cli, transcript):
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript):
        program, *arguments = shlex.split(command, comments=True)
        assert program == "symdyn", command
        outcome = cli.run(*arguments)
        assert (outcome.status == 0) != shown.startswith("error:"), f"{command}\n{outcome.err}"
        printed = iter(line.rstrip() for line in (outcome.err + outcome.out).splitlines())
        for line in shown.splitlines():
            assert line.strip() in ("", "…") or line.rstrip() in printed, f"{command}\nlacks: {line}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_what_a_page_shows(cli, page):
    text, names = page.read_text("utf-8"), {}
    for language, body in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", text):
        if language in ("yaml", "toml") and (name := re.match(r"# (\S+\.(yaml|toml))\n", body)):
            cli.file(body, name[1])
        elif language == "console":
            check_transcript(cli, body)
        elif language == "python":
            exec(body, names)
    for target in re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", re.sub(r"(?s)```.*?```|`.*?`", "", text)):
        assert (page.parent / target).exists(), target


def test_the_reference_is_current():
    assert (ROOT / "docs" / "reference.md").read_text("utf-8") == reference(), "run `make reference`"


def test_every_limit_is_stated():
    text = (ROOT / "docs" / "limits.md").read_text("utf-8")
    for name, value in vars(limits).items():
        assert not name.isupper() or f"{value:,}" in text or f"{value // 10**6} MB" in text, name
