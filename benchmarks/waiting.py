"""Time the two commands that a new user waits for: python benchmarks/waiting.py

Each runs in a new process with an empty cache, in turn with `import sympy`. It exits 1 if a target is missed.
"""

import os
import sys
import tempfile
from collections.abc import Iterator

from timing import judged, print_table, python_seconds

TARGETS = {"weibull": 5, "fit electrical": 15}
REPEATS = 5


def with_empty_cache(command: str) -> float:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["BYPARTS_CACHE"] = cache
        return python_seconds("-m", "derive", *command.split())


def rows() -> Iterator[list[str]]:
    for command, target in TARGETS.items():
        pairs = [(with_empty_cache(command), python_seconds("-c", "import sympy")) for _ in range(REPEATS)]
        ours, peer = map(min, zip(*pairs, strict=True))
        yield [f"`derive {command}`", f"{target}", judged(ours / peer, target), f"{ours:.1f}"]


if __name__ == "__main__":
    sys.exit(not print_table(["Command", "Target", "Over `import sympy`", "Seconds"], rows()))
