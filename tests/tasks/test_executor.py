"""The executor that `build` and sweeps share, on a local cluster."""

import os
import socket
import subprocess
import sys
import threading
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


def test_a_port_that_accepts_and_never_answers(folder):
    pytest.importorskip("distributed")
    script = "import symdyn_cli.commands.app as a, symdyn_cli.limits as b; b.CONNECT_SECONDS = 1; a.main()"
    with socket.create_server(("127.0.0.1", 0)) as silent:
        arguments = [*folder, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}"]
        done = subprocess.run(
            [sys.executable, "-c", script, *arguments], capture_output=True, text=True, timeout=120
        )
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "No Dask scheduler" in done.stderr


def test_a_scheduler_that_falls_silent(cluster, cli, folder, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr("symdyn_cli.limits.WORKER_SECONDS", 0.2)
    monkeypatch.setattr("distributed.Client.nthreads", lambda client: released.wait())
    cli.refuses(*folder, "--scheduler", cluster.scheduler_address, saying="stopped answering")
    released.set()


def test_a_worker_of_another_version(cluster, cli, folder, monkeypatch):
    monkeypatch.setattr("symdyn_cli.tasks.clusters.__version__", "99.0")
    outcome = cli.run(*folder, "--scheduler", cluster.scheduler_address)
    assert outcome.status == 2
    assert "and this is 99.0" in outcome.err
    assert not list(Path("out").glob("*"))
