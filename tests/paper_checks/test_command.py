"""`python -m paper_checks`, on the real claims and on a few made up to go wrong."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

from paper_checks import run
from paper_checks.claims import Claim, fact, holds, misprint
from paper_checks.cli import main
from paper_checks.figures import Finding
from paper_checks.sources import SOURCES, Source
from paper_checks.sources.families import WEIBULL

Capture = pytest.CaptureFixture[str]
Only = Callable[..., None]
SLIP = misprint("1, eq. 1", WEIBULL, "survival = exp(z)", ("(z", "(-z"))


@pytest.fixture
def only(monkeypatch: pytest.MonkeyPatch) -> Only:
    """Put these claims in place of all the real ones."""

    def replace_with(*claims: Claim) -> None:
        for name, source in SOURCES.items():
            monkeypatch.setitem(SOURCES, name, Source(source.title, source.citation, claims if name == "lai" else ()))

    return replace_with


@pytest.mark.slow
def test_the_quick_run_finds_every_verdict_on_record(capsys: Capture) -> None:
    status, (out, err) = main(["--quick", "--json", "--jobs", "2"]), capsys.readouterr()
    assert (status, err) == (0, "")
    records = json.loads(out)
    assert {tuple(record) for record in records} == {("source", "where", "claim", "verdict", "evidence")}
    assert {record["source"] for record in records} == {"baker", "dimitrakopoulou", "jiang", "lai"}
    assert {record["verdict"] for record in records} >= {"holds", "misprint", "differs"}


@pytest.mark.slow
def test_a_section_on_a_console_without_greek(tmp_path: Path) -> None:
    path = os.pathsep.join([str(Path(run.__file__).parent.parent), os.environ.get("PYTHONPATH", "")])
    done = subprocess.run(
        [sys.executable, "-m", "paper_checks", "baker", "5.1", "--quick"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONIOENCODING": "ascii", "PYTHONPATH": path},
        capture_output=True,
        encoding="ascii",
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "for beta + 1 - lambda read beta + lambda - 1" in done.stdout
    assert not list(tmp_path.iterdir())


def test_narrowing() -> None:
    def sections(*words: str) -> set[tuple[str, str]]:
        return {(entry.source, entry.claim.section) for entry in run.select(words)}

    assert sections("lai", "2.3", "Jiang", "4.4") == {("lai", "2.3"), *(("jiang", f"4.4.{i}") for i in (1, 2, 3))}
    assert sections("dimitrakopoulou", "iii") == {("dimitrakopoulou", "III.A"), ("dimitrakopoulou", "III.B")}
    assert any(entry.claim.simulated for entry in run.select(["baker"]))
    assert not any(entry.claim.simulated for entry in run.select(["baker"], bootstrap=False))


def test_only_a_changed_verdict_is_a_failure(only: Only, capsys: Capture) -> None:
    only(SLIP)
    assert main([]) == 0
    only(SLIP, holds("2", WEIBULL, "hazard is increasing"))
    assert main([]) == 1
    assert "lai 2: hazard is increasing: expected holds, found refuted" in capsys.readouterr().err


def test_a_claim_that_breaks_fails_the_run_but_spares_the_rest(only: Only, capsys: Capture) -> None:
    only(fact("2", "broken", lambda: Finding(1 / 0 > 1, ""), "weibull"), SLIP)
    status, (out, err) = main(["--json"]), capsys.readouterr()
    assert status == 1
    assert "no verdict: ZeroDivisionError" in err
    assert [record["verdict"] for record in json.loads(out)] == ["misprint"]


def test_the_errata_list_only_what_fails_and_go_stale(only: Only, tmp_path: Path, capsys: Capture) -> None:
    page = tmp_path / "errata.md"
    only(SLIP, holds("2", WEIBULL, "cumhazard = z"))
    assert main(["--errata", str(page)]) == 0
    text = page.read_text(encoding="utf-8")
    assert "for `(z` read `(-z`" in text
    assert "cumhazard = z" not in text
    page.write_bytes(text.replace("\n", "\r\n").encode())
    assert main(["--check-errata", str(page)]) == 0
    only(SLIP, misprint("2", WEIBULL, "cumhazard = -z", ("-z", "z")))
    assert main(["--check-errata", str(page)]) == 1
    assert "is stale" in capsys.readouterr().err


def test_errata_are_not_written_over_a_changed_verdict(only: Only, tmp_path: Path) -> None:
    only(holds("2", WEIBULL, "cumhazard = -z"))
    assert main(["--errata", str(tmp_path / "errata.md")]) == 1
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_report_has_the_five_figures(tmp_path: Path) -> None:
    report = tmp_path / "new" / "report.md"
    assert main(["baker", "5.1", "--quick", "--report", str(report)]) == 0
    text = report.read_text(encoding="utf-8")
    pictures = [(report.parent / name).read_bytes() for name in re.findall(r"!\[.*\]\((.+)\)", text)]
    assert len(set(pictures)) == 5
    assert all(picture.startswith(b"\x89PNG") for picture in pictures)
    assert "**5.1, survival: holds**" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["bakre"], "no source 'bakre'"),
        (["baker", "9"], "no claims in a section '9'"),
        (["lai", "2.3", "--quick"], "without --quick"),
        (["baker", "--errata", "errata.md"], "need the full run"),
        (["--check-errata", "absent.md"], "cannot read"),
        (["--report", "report.html"], "ending in .md"),
        (["--jobs", "0"], "1 or more"),
    ],
)
def test_bad_input(
    arguments: list[str], message: str, capsys: Capture, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    assert message in capsys.readouterr().err
