"""`build`: a folder of files, in this process or in several."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from symdyn_cli.errors import InputError


def test_outputs_equal_solves_and_are_left_alone(cli, folder):
    assert cli.run(*folder, "--check").status == 1 and not Path("out").exists()
    assert "6 written" in cli(*folder, "-j", 2)
    assert Path("out/osc.tex").read_text() == cli("solve", "in/more/osc.yml", "--format", "latex")
    before = Path("out/su3.json").stat()
    assert "0 written, 6 up to date" in cli(*folder)
    assert (Path("out/su3.json").stat().st_ino, Path("out/su3.json").stat().st_mtime_ns) == (
        before.st_ino,
        before.st_mtime_ns,
    )
    cli.file("family: su(2)", "in/su3.yaml")
    stale = cli.run(*folder, "--check")
    assert stale.status == 1 and f"stale {Path('out/su3.tex')}" in stale.out


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_bad_file_does_not_stop_the_rest(cli, folder, jobs):
    cli(*folder)
    kept = Path("out/su11.tex").read_bytes()
    cli.file("generators = [", "in/su11.toml")
    cli.file("family: su(99)", "in/huge.yaml")
    cli.file("family: su(2)", "in/su3.yaml")
    outcome = cli.run(*folder, "-j", jobs)
    assert outcome.status == 2 and "su11.toml" in outcome.err and "huge.yaml" in outcome.err
    assert "2 written" in outcome.out and Path("out/su11.tex").read_bytes() == kept


def test_two_inputs_with_one_stem(cli, folder):
    cli.file("family: su(2)", "in/osc.yaml")
    cli.refuses(*folder, saying="the same files")


@pytest.mark.skipif(os.name != "posix", reason="process groups are POSIX")
@pytest.mark.parametrize("whole_group", [True, False])
def test_an_interrupt_leaves_no_partial_file_or_worker(cli, program, whole_group):
    Path("in").mkdir()
    for k in range(40):
        cli.file(f"family: su({3 if k < 2 else 11})", f"in/f{k:02}.yaml")
    command = [program, "build", "in", "-d", "out", "-j", "2"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # background jobs ignore it
    ) as process:
        while not Path("out/f00.txt").exists() and process.poll() is None:
            time.sleep(0.02)
        (os.killpg if whole_group else os.kill)(process.pid, signal.SIGINT if whole_group else signal.SIGTERM)
        assert "Traceback" not in process.communicate(timeout=60)[1] and process.returncode == 130
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    assert all(
        path.suffix == ".txt" and path.read_text("utf-8").endswith("\n") for path in Path("out").iterdir()
    )


def test_solutions_are_built_too(cli):
    cli("build", "driven-oscillator", "-d", "out", "--integrate")
    assert Path("out/driven-oscillator.txt").read_text("utf-8") == cli(
        "solve", "driven-oscillator", "--integrate"
    )
    for command in (["build", "su2", "-d", "out"], ["solve", "su2"]):
        cli.refuses(*command, "--integrate", "--format", "python", saying="Leave out --integrate")


def test_what_was_written_before_the_workers_failed_is_listed(cli, monkeypatch):
    def failing(_, function, jobs):
        yield 0, function(jobs[0])
        raise InputError("The scheduler has stopped.")

    monkeypatch.setattr("symdyn_cli.tasks.executor.Workers.map", failing)
    status, out, err = cli.run("build", "su2", "su3", "-d", "out")
    assert (status, "su2.txt" in out, "has stopped" in err) == (2, True, True)
