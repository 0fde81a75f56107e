"""Writing a result loses nothing."""

import subprocess
from pathlib import Path

from cases import qubit


def test_standard_output_by_name_is_appended_to(program, tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    subprocess.run(["sh", "-c", '"$0" solve su2 -o /dev/stdout >> "$1"', program, log], check=True)
    assert log.read_text("utf-8").startswith("earlier\n") and "Riccati" in log.read_text("utf-8")


def test_two_outputs_do_not_share_a_file(cli):
    cli.refuses("reorder", "su2", "--order", "3,2,1", "--save", "x.txt", "-o", "x.txt", saying="same file")


def test_a_read_only_file_is_kept(cli):
    Path(cli.file("kept", "old.txt")).chmod(0o444)
    cli.refuses("solve", "su2", "-o", "old.txt", saying="read-only")
    assert Path("old.txt").read_text() == "kept"


def test_build_keeps_its_own_input(cli):
    text = '{"family": "su(2)"}'
    assert cli.run("build", cli.file(text, "spin.json"), "-d", ".", "--format", "json").status == 2
    assert Path("spin.json").read_text() == text


def test_a_looping_link_is_refused(cli):
    Path("loop.txt").symlink_to("loop.txt")
    cli.refuses("solve", "su2", "-o", "loop.txt", saying="loop.txt")


def test_no_header_passes_for_a_formula(cli):
    text = Path(qubit(cli, "Jz", [0, 1])).read_text("utf-8").replace("{z: 2 Jz}", "[-Jz, +Jz]")
    header = cli("evolve", cli.file(text), "--format", "csv").splitlines()[0]
    assert header.split(",")[1:5:2] == ["(-Jz)_re", "(+Jz)_re"]


def test_python_can_compile_the_longest_equations(cli):
    equations = cli.json("solve", "sp(10)")["equations"]
    assert max(text.count(" + ") + text.count(" - ") for text in equations) > 3000
    for text in equations:
        compile(text, "equation", "eval")
