from pathlib import Path

import pytest


@pytest.fixture
def folder(cli):
    Path("in/more").mkdir(parents=True)
    for name, path in [("su3", "in/su3.yaml"), ("su11", "in/su11.toml"), ("osc", "in/more/osc.yml")]:
        cli("examples", name, "-o", path)
    return ["build", "in", "-d", "out", "--format", "latex", "--format", "json"]
