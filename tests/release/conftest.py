"""What release 0.1 offered, used as a user's program would use it. These files are added to, and never edited.

`stored` holds files as that release read or wrote them.
"""

import json
import runpy
import shlex
import warnings
from pathlib import Path

import pytest

import derive

STORED = Path(__file__).with_name("stored")


@pytest.fixture(scope="session")
def stored():
    return STORED


@pytest.fixture(scope="session")
def old_module():
    return derive.load(STORED / "lambda_weibull.py")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run `python -m PROGRAM LINE` in an empty folder, and give its output. OLD stands for the stored module."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0, program="derive"):
        words = [str(STORED / "lambda_weibull.py") if word == "OLD" else word for word in shlex.split(line)]
        monkeypatch.setattr("sys.argv", [program, *words])
        with pytest.raises(SystemExit) as stopped, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Cyclopts application invoked without tokens")
            runpy.run_module(program, run_name="__main__")
        output = capsys.readouterr()
        assert (stopped.value.code or 0) == status, output.err
        return json.loads(output.out) if "--json" in words and output.out else output.out + output.err

    return run
