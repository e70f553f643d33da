"""What every command shares: exit statuses, plain errors, strict JSON and progress."""

import io
import json
import math
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from cyclopts import App, CycloptsError
from rich.console import Console

from numeric.errors import InputError

ARGUMENTS: ContextVar[Sequence[str]] = ContextVar("arguments")  # as typed, for a command that records them


def run(app: App, arguments: Sequence[str] | None) -> int:
    """Run a command, and turn each expected failure into a few lines on standard error and a status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # the console may not be UTF-8
    ARGUMENTS.set(sys.argv[1:] if arguments is None else arguments)
    try:
        command, bound, _ = app.parse_args(arguments, exit_on_error=False, print_error=False)
        return int(command(*bound.args, **bound.kwargs) or 0)
    except CycloptsError as fault:
        return _complain(f"{fault}\nSee --help.", 2)
    except InputError as fault:
        return _complain(str(fault), 2)
    except ArithmeticError as fault:  # NoAnswerError, or a generated module that cannot be accurate
        return _complain(str(fault), 1)
    except KeyboardInterrupt:
        return _complain("interrupted", 130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        return 141


def _complain(message: str, status: int) -> int:
    print("error:", "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in message), file=sys.stderr)
    return status


def console(*, stderr: bool = False) -> Console:
    """A console on which users' text is never read as markup."""
    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=120 if piped else None)


def print_json(document: Any) -> None:
    """Print one strict JSON document, with null for each value that is not finite."""
    print(json.dumps(_plain(document), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def progress(title: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, only on a terminal. Call what it yields with (done, total)."""
    if not sys.stderr.isatty():  # a disabled bar still prints a blank line in Rich 13
        yield lambda done, total: None
        return
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
