"""Time the whole catalog, or the parents named: python benchmarks/catalog.py [PARENT ...]

Deriving is timed beside `import sympy`, and each power descendant on (0, inf) beside SciPy's plain Weibull, at 1e6
points. It exits 1 if a target is missed.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from timing import judged, print_table, python_seconds  # isort: split

from evaluation import beside_scipy

import derive
from derive.laws import catalog, names


def rows(parents: list[str]) -> Iterator[list[str]]:
    for name in parents:
        parent = catalog.lookup(name)
        by = "power" if parent.total == 1 and parent.low.is_nonnegative else "none"
        peer = min(python_seconds("-c", "import sympy") for _ in range(2))
        with tempfile.TemporaryDirectory() as folder:
            taken = python_seconds("-m", "derive", name, "--by", by, "--out", folder)
            module = derive.load(next(Path(folder).glob("*.py")))
        timed = by == "power" and not parent.discrete and (parent.low, str(parent.high)) == (0, "oo")
        speeds = [judged(beside_scipy(one, 10**6)(module), 1.5) if timed else "" for one in ("logpdf", "logsf")]
        yield [module.MODEL["name"], judged(taken / peer, 75), *speeds]


if __name__ == "__main__":
    header = ["Model", "Deriving (75)", "`logpdf` (1.5)", "`logsf` (1.5)"]
    sys.exit(not print_table(header, rows(sys.argv[1:] or list(names.entries()))))
