"""The executor that `build` and sweeps share, on a local cluster."""

import os
import socket
from pathlib import Path

import pytest

from symdyn_cli.tasks import executor


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options, silence_logs=60) as running:
        yield running


def test_a_cluster_builds_and_sweeps(cluster, cli, folder):
    cli(*folder, "--scheduler", cluster.scheduler_address)
    assert cli.run(*folder, "--check").status == 0
    sweep = ["evolve", "rabi", "--sweep", "Delta=0:1:3", "--only", "observables"]
    assert cli.json(*sweep, "--scheduler", cluster.scheduler_address) == cli.json(*sweep)


def test_a_worker_lost_in_the_middle(cluster, tmp_path):
    def square(job):
        number, marker = job
        if number == 5 and not Path(marker).exists():
            Path(marker).touch()
            os._exit(1)
        return number**2

    jobs = [(number, str(tmp_path / "died")) for number in range(12)]
    results = dict(executor.Workers(scheduler=cluster.scheduler_address).map(square, jobs))
    assert (tmp_path / "died").exists() and results == {number: number**2 for number in range(12)}


def test_a_scheduler_that_is_not_there(cli, folder, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("symdyn_cli.limits.CONNECT_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))  # ours, and not listening
        cli.refuses(
            *folder, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}", saying="No Dask scheduler"
        )
