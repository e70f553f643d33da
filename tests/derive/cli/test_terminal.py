import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from cyclopts import App

from derive.cli import main
from derive.cli.terminal import run


def derive(*arguments, stdout):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
    command = [sys.executable, "-m", "derive", *arguments]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True, env=environment)


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["list"], ["list", "--json"], ["--help"], ["--version"]])
def test_a_closed_pipe_is_not_mistaken_for_an_answer(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = derive(*arguments, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
def test_output_to_a_full_disk():
    with Path("/dev/full").open("w") as full:
        done = derive("list", stdout=full)
    assert done.returncode == 2
    assert done.stderr.count("\n") == 1
    assert os.strerror(errno.ENOSPC) in done.stderr


@pytest.mark.parametrize(
    ("fault", "words"),
    [(PermissionError(errno.EACCES, "Permission denied", "locked/a.csv"), "locked/a.csv"), (MemoryError(), "memory")],
)
def test_a_fault_of_the_system_is_one_line(capsys, fault, words):
    def fail():
        raise fault

    assert run(App(default_command=fail), []) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("flag", ["--seed", "--bootstrap", "--jobs"])
@pytest.mark.parametrize("value", ["1.7", "1.000", "1,000", "1e-1", "many"])
def test_a_count_is_never_rounded(capsys, flag, value):
    assert main(["fit", "electrical", flag, value]) == 2
    complaint = capsys.readouterr().err
    assert flag in complaint
    assert "whole number" in complaint


@pytest.mark.parametrize("fault", [KeyError("one\ntwo"), RecursionError(), ZeroDivisionError("division by zero")])
def test_a_fault_of_ours_is_one_line_and_writes_nothing(fault, tmp_path, monkeypatch, capsys):
    def fail(*_):
        raise fault

    monkeypatch.setattr("derive.writeup.terminal._example", fail)
    assert main(["--survival", "exp(-t)", "--by", "none", "--out", str(tmp_path / "out")]) == 3
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n")) == ("", 1)
    assert all(words in output.err for words in ("fault in byparts", "report", type(fault).__name__))
    assert not list(tmp_path.iterdir())
