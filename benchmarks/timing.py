"""What the benchmarks share. Import it before NumPy, so that everything runs on one thread."""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from types import ModuleType
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
_STEPS = itertools.count(1)  # shared, so that no call has the parameters of an earlier one


def seconds(*functions: Callable[[], object], repeats: int, calls: int = 1) -> list[float]:
    """The least CPU time of a call of each function. They take turns, so that a busy moment slows them all."""
    least = [float("inf")] * len(functions)
    for _, (place, function) in itertools.product(range(repeats), enumerate(functions)):
        start = time.process_time()
        for _ in range(calls):
            function()
        least[place] = min(least[place], (time.process_time() - start) / calls)
    return least


def python_seconds(*arguments: str) -> float:
    """The CPU time of a new Python process, in an empty folder. Where that cannot be had, the time by the clock."""
    with tempfile.TemporaryDirectory() as folder:
        before, start = sum(os.times()[2:4]), time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
        return sum(os.times()[2:4]) - before or time.perf_counter() - start


def middle(module: ModuleType) -> dict[str, float]:
    """Parameters in the middle of their typical ranges, with the xi of Baker's first example."""
    values = {}
    for name, entry in module.MODEL["parameters"].items():
        low, high = entry["typical"]
        values[name] = (low * high) ** 0.5 if low > 0 else (low + 2 * high) / 3  # off 0, which is a special case
    return values | {"xi": 1.374} if "xi" in values else values


def drifting(values: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """New parameters for each call, so that nothing is found in a cache."""
    return ({name: value * (1 + 1e-7 * step) for name, value in values.items()} for step in _STEPS)


def judged(ratio: float, target: float) -> str:
    return f"{ratio:.2f}{'' if ratio <= target else ' MISSED'}"


def print_table(header: list[str], rows: Iterator[list[str]]) -> bool:
    """Print Markdown, row by row as it comes. Say whether every target was met."""
    met = True
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print(f"| {' | '.join(row)} |", flush=True)
        met &= not any("MISSED" in cell for cell in row)
    print()
    return met
