"""`python -m paper_checks`. The heavy libraries load only when it runs."""

import difflib
import os
import sys
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import App, Parameter

from derive.cli import terminal
from derive.cli.options import Switch, Whole
from numeric.errors import InputError
from numeric.files import write_atomically

if TYPE_CHECKING:
    from paper_checks.run import Result

app = App(name="python -m paper_checks", help_format="markdown", version_flags=())


@app.default
def check_papers(
    *where: Annotated[str, Parameter(show_default=False)],
    quick: Switch = False,
    no_bootstrap: Switch = False,
    verbose: Switch = False,
    json: Switch = False,
    report: Path | None = None,
    errata: Path | None = None,
    check_errata: Path | None = None,
    jobs: Whole = None,
) -> int:
    """Put the claims of the four source papers to the test.

    Each verdict is holds, misprint, refuted or differs. The exit status is 1 only if one is not the verdict on
    record, or the errata are stale. The full run takes some minutes.

    ```
    python -m paper_checks --quick
    python -m paper_checks baker 5.1 5.4 --verbose
    python -m paper_checks lai 2 --json
    python -m paper_checks --report report.md
    python -m paper_checks --check-errata docs/errata.md
    ```

    Parameters
    ----------
    where
        A source (`baker`, `dimitrakopoulou`, `jiang` or `lai`), and then any of its sections. By default, everything.
    quick
        Only the claims about four models, at fewer points, and no bootstrap.
    no_bootstrap
        Leave out the claims that need Baker's bootstrap, with its 1,000 resamples of each kind.
    verbose
        List the claims that hold, too.
    json
        Print one JSON document: a list with the source, where, claim, verdict and evidence of each claim.
    report
        Write every claim to this Markdown file. Baker's figures are redrawn beside it, if the run includes Baker.
    errata
        Write the claims that do not hold to this Markdown file. It needs the full run.
    check_errata
        Fail unless this file is what `--errata` would write.
    jobs
        The number of cores to use. By default, all of them.
    """
    if (errata or check_errata) and (where or quick or no_bootstrap):
        raise InputError("the errata need the full run. Name no source, and leave out --quick and --no-bootstrap.")
    if errata and (check_errata or (report and report.resolve() == errata.resolve())):
        raise InputError("--errata cannot go with --check-errata, or with a --report of the same name.")
    for path in filter(None, (report, errata)):
        _require_writable(path)
    on_file = _read(check_errata) if check_errata else None

    from paper_checks import pages, run
    from paper_checks.claims import Effort

    entries = run.select(where, quick=quick, bootstrap=not no_bootstrap)
    results = run.judge(entries, Effort(quick, jobs), terminal.progress)
    scope = f"This run took {len(entries)} of the {len(run.select())} claims{', at fewer points' if quick else ''}."
    if json:
        terminal.print_json(pages.records(results))
    else:
        print(_legible(pages.summary(results, everything=verbose)), scope, sep="\n\n")
    faults = pages.surprises(results)
    if report:
        _write_report(report, results, scope)
    if errata and faults:
        faults.append(f"{errata} was not written. Settle the verdicts above first.")
    elif errata:
        write_atomically({errata: pages.errata(results)})
    if on_file is not None and (changes := _changes(on_file, pages.errata(results))):
        faults.append(f"{check_errata} is stale. Write it again with --errata. The changes:\n{changes}")
    for fault in faults:
        print("error:", _legible(fault), file=sys.stderr)
    if not (faults or json):
        print("Every verdict is the one on record.")
    return 1 if faults else 0


def main(arguments: Sequence[str] | None = None) -> int:
    return terminal.run(app, arguments)


def _legible(text: str) -> str:
    """With α as alpha and Γ as Gamma, if the console has no such letters."""

    def spelled(letter: str) -> str:
        if letter.encode(sys.stdout.encoding or "utf-8", "ignore"):
            return letter
        name = unicodedata.name(letter, "?").split()[-1].replace("LAMDA", "LAMBDA")
        return "+/-" if letter == "±" else name.title() if letter.isupper() else name.lower()

    return "".join(map(spelled, text))


def _require_writable(path: Path) -> None:
    """So that a slip in a path shows before the run, and not minutes later."""
    try:
        if path.suffix.lower() != ".md" or path.is_dir():
            raise InputError(f"cannot write {path}: give the name of a Markdown file, ending in .md.")
        folder = next(parent for parent in path.absolute().parents if parent.exists())
    except OSError as fault:
        raise InputError(f"cannot write {path}: {fault.strerror}.") from fault
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"cannot write {path}: {folder} is not a folder that you can write to.")


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as fault:
        raise InputError(f"cannot read {path}: {fault.strerror}. Write it with --errata.") from fault


def _changes(old: str, new: str) -> str:
    return "\n".join(difflib.unified_diff(old.splitlines(), new.splitlines(), "on file", "now", n=1, lineterm=""))


def _write_report(path: Path, results: Sequence["Result"], scope: str) -> None:
    from paper_checks import drawings, pages

    figures = drawings.hazard_figures() if any(result.source == "baker" for result in results) else {}
    names = {caption: f"{path.stem}-figure-{number}.png" for number, caption in enumerate(figures, 1)}
    pictures = {path.with_name(names[caption]): drawings.png(figure) for caption, figure in figures.items()}
    text = pages.report(results, scope, {name: caption for caption, name in names.items()})
    write_atomically({**pictures, path: text})
