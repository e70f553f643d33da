"""The command line: one file a command. Each imports the heavy libraries only when it runs."""

import atexit
import gc
from collections.abc import Sequence
from importlib.metadata import version

from cyclopts import App

from derive.cli import ageing, check, compare, fit, generate, parents, plot, study
from derive.cli.terminal import run

OBJECTS_BETWEEN_COLLECTIONS = 100_000

app = App(name="derive", help=generate.HELP, help_format="markdown", version=lambda: version("byparts"))
app.default(generate.generate)
app.command(parents.list_parents, name="list")
app.command(check.check)
app.command(fit.fit)
app.command(compare.compare)
app.command(ageing.ageing)
app.command(study.study)
app.command(plot.plot)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and give its exit status."""
    # SymPy and SciPy leave many objects that live to the end. Looking them over took a fifth of a short run.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    return run(app, arguments)
