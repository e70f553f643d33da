import ast
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from derive.cli import main

GOLDEN = Path(__file__).with_name("golden.txt")
FORMULA = "1-(1-exp(-(t/scale)^c))^a"


def test_a_run_writes_a_module_and_its_report(tmp_path):
    """In a new process, on a console that has only ASCII, with words of the user's that look like markup and code."""
    source = '<b>\\"\\"\\"\\nimport os [x](y)'
    (tmp_path / "my parent.toml").write_text(
        f'[mine]\nsurvival = "{FORMULA.replace("a", "α").replace("scαle", "scale")}"\nsource = "{source}"', "utf-8"
    )
    environment = os.environ | {"PYTHONIOENCODING": "ascii", "PYTHONHASHSEED": "random"}
    environment["PYTHONPATH"] = str(Path(__file__).parents[3])
    command = [sys.executable, "-m", "derive", "my parent.toml"]
    ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert (ran.stderr, "from generated import lambda_mine" in ran.stdout) == ("", True)
    assert "lambda_mine.sf([1, 2], c=2, α=2, xi=0.5)" in ran.stdout.replace("\\u03b1", "α")
    files = {file.name: file.read_text("utf-8") for file in (tmp_path / "generated").iterdir()}
    assert set(files) == {"lambda_mine.py", "lambda_mine.md"}
    assert "<b>" not in files["lambda_mine.md"]
    assert "[x](y)" not in files["lambda_mine.md"]
    assert "| proved |" in files["lambda_mine.md"]
    tree = ast.parse(files["lambda_mine.py"])
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names}
    assert {name.split(".")[0] for name in imported} - sys.stdlib_module_names <= {"numpy", "scipy"}
    assert "os" not in imported

    # All but the kernels, which are copied in. Set UPDATE_GOLDEN=1 to accept a change.
    own = files["lambda_mine.py"].partition("\n\n\n# ")[0] + "\n"
    if os.environ.get("UPDATE_GOLDEN"):
        GOLDEN.write_text(own, "utf-8")
    assert own == GOLDEN.read_text("utf-8")


def test_json(tmp_path, capsys):
    assert main(["exponential", "--by", "none", "--out", str(tmp_path), "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert (document["formulas"]["mean"], Path(document["module"]).name) == ("scale", "exponential.py")


def test_list(capsys):
    assert main(["list"]) == 0
    assert "exp(-(t/scale)^shape)" in capsys.readouterr().out


@pytest.mark.parametrize(("claim", "status"), [("mean = scale", 0), ("mean = 2*scale", 1), ("mean = 2*", 2)])
def test_check_exits_with_its_verdict(claim, status):
    assert main(["check", "exponential", "--by", "none", "--claim", claim]) == status


@pytest.mark.parametrize(
    ("arguments", "words"),
    [([], "derive list"), (["wiebull"], "weibull"), (["weibull", "--nope"], "--nope"), (["--pdf", "-t"], "negative")],
)
def test_bad_input_exits_2(arguments, words, capsys):
    assert main(arguments) == 2
    captured = capsys.readouterr()
    assert (captured.out, words in captured.err) == ("", True)


def test_help_loads_nothing_heavy():
    script = "import sys, derive.cli; derive.cli.main(['--help']); assert not {'sympy', 'scipy'} & set(sys.modules)"
    assert (
        "derive weibull"
        in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    )
