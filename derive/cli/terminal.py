"""What every command shares: exit statuses, plain errors, strict JSON and progress."""

import io
import json
import math
import os
import platform
import sys
import textwrap
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from importlib.metadata import version
from pathlib import Path
from typing import Any, TextIO

from cyclopts import App, CycloptsError
from rich.console import Console

from numeric.errors import InputError

NO_ANSWER, BAD_INPUT, OUR_FAULT = 1, 2, 3
INTERRUPTED, BROKEN_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE
PIPED_WIDTH = 120
LONGEST_CAUSE = 200
ARGUMENTS: ContextVar[Sequence[str]] = ContextVar("arguments")  # as typed, for a command that records them


def run(app: App, arguments: Sequence[str] | None) -> int:
    """Run a command, and turn each failure into a few lines on standard error and a status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # the console may not be UTF-8
    ARGUMENTS.set(sys.argv[1:] if arguments is None else arguments)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _plain_warnings()
            return _call(app, arguments)
    except CycloptsError as fault:
        return _complain(f"{fault}\nSee --help.", BAD_INPUT)
    except InputError as fault:
        return _complain(str(fault), BAD_INPUT)
    except (ZeroDivisionError, OverflowError) as fault:
        return _own_up(fault)
    except ArithmeticError as fault:  # NoAnswerError, or a generated module that cannot be accurate
        return _complain(str(fault), NO_ANSWER)
    except KeyboardInterrupt:
        return _complain("interrupted", INTERRUPTED)
    except BrokenPipeError:
        _discard(sys.stdout)
        return BROKEN_PIPE
    except OSError as fault:
        return _complain(_system_fault(fault), BAD_INPUT)
    except MemoryError:
        return _complain("there is not enough memory for this work.", BAD_INPUT)
    except Exception as fault:
        return _own_up(fault)


def _own_up(fault: Exception) -> int:
    """One line, with all that it takes to find the fault."""
    last = traceback.extract_tb(fault.__traceback__)[-1]
    cause = textwrap.shorten(f"{type(fault).__name__}: {fault}", LONGEST_CAUSE)
    where = f"{Path(last.filename).name}, line {last.lineno}"
    versions = f"byparts {version('byparts')}, Python {platform.python_version()}"
    message = "this is a fault in byparts, not in your input. Please report this line with the command and its files"
    return _complain(f"{message}: {cause} ({where}; {versions}).", OUR_FAULT)


def _call(app: App, arguments: Sequence[str] | None) -> int:
    command, bound, _ = app.parse_args(arguments, console=console(), exit_on_error=False, print_error=False)
    status = command(*bound.args, **bound.kwargs)
    if sys.stdout:
        sys.stdout.flush()  # so that a closed pipe or a full disk shows here, and not as Python exits
    return int(status or 0)


def _system_fault(fault: OSError) -> str:
    if fault.filename:
        return f"cannot use {fault.filename}: {fault.strerror}."
    try:
        sys.stdout.flush()
    except OSError:
        _discard(sys.stdout)
        return f"cannot write the output: {fault.strerror}."
    return f"{fault.strerror or fault}."


def _discard(stream: TextIO) -> None:
    """Drop what is waiting to be written, or Python tries again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _complain(message: str, status: int) -> int:
    _tell("error", message)
    return status


def _plain_warnings() -> Callable[..., None]:
    """A way to show each warning once, without the line of code that raised it."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            _tell("warning", str(message))

    return show


def _tell(kind: str, message: str) -> None:
    """Print to standard error, with anything that could steer a terminal spelled out."""
    text = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in message)
    try:
        print(f"{kind}: {text}", file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # Rich would exit 1, which means "no answer"


def console(*, stderr: bool = False) -> Console:
    """A console on which users' text is never read as markup."""
    width = None if _is_terminal(sys.stderr if stderr else sys.stdout) else PIPED_WIDTH
    return _Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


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
    if not _is_terminal(sys.stderr):  # a disabled bar still prints a blank line in Rich 13
        yield lambda done, total: None
        return
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
