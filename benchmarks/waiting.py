"""Time the commands that a user waits for: python benchmarks/waiting.py

Each runs in a new process with an empty cache, in turn with `import sympy`. It exits 1 if a target is missed.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from statistics import median

from timing import judged, print_table, python_seconds

TARGETS = {"weibull": 5, "fit electrical": 15}
REPEATS = 5
MEDIAN_CLAIM, WORST_CLAIM, SHAPES_SHARE = 10, 100, 0.2
CLAIMS = [
    ("lambda-weibull", "mean = scale*gamma(1 + 1/shape)/(1 + xi)"),
    ("lambda-weibull", "hazard is bathtub if shape > 1, xi > 1"),
    ("lambda-gamma", "hazard is bathtub if shape > 2, xi > 1"),
    ("lambda-lognormal", "hazard(t) -> inf as t -> 0 if xi > 1"),
    ("jeong-weibull", "hazard is unimodal if shape > 1, shape*tau < 1"),
    ("odd-weibull", "hazard is bathtub if shape > 1, shape*theta <= 1"),
    ("beta-weibull", "hazard is increasing if shape > 1.5, a > 0.5, b > 1"),
    ("inverse-gamma", "variance = scale^2/((shape - 1)^2*(shape - 2)) if shape > 2"),
    ("gamma", "median < mean"),
    ("gompertz", "mrl is decreasing"),
    ("lognormal", "entropy = log(scale*sigma*sqrt(2*pi*e))"),
]
# In one process, so that the share is not lost in the noise between two.
SHAPES_TIMER = """
import time, sys
start = time.process_time()
import derive
run = derive.derive(sys.argv[1], by=sys.argv[2])
before = time.process_time()
run.hazard_shapes
during = time.process_time() - before
run.report
print(during / (time.process_time() - start - during))
"""
RUNS = [("weibull", "power"), ("gamma", "power"), ("power-weibull", "none"), ("exponentiated-weibull", "none")]


def with_empty_cache(command: str) -> float:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["BYPARTS_CACHE"] = cache
        return python_seconds("-m", "derive", *command.split())


def rows() -> Iterator[list[str]]:
    for command, target in TARGETS.items():
        pairs = [(with_empty_cache(command), python_seconds("-c", "import sympy")) for _ in range(REPEATS)]
        ours, peer = map(min, zip(*pairs, strict=True))
        yield [f"`derive {command}`", f"{target}", judged(ours / peer, target), f"{ours:.1f}"]
    times = sorted(claim_seconds(*one) for one in CLAIMS)
    for title, ours, target in (("median", median(times), MEDIAN_CLAIM), ("worst", times[-1], WORST_CLAIM)):
        yield [
            f"`derive check`, the {title} of {len(times)} claims",
            f"{target}",
            judged(ours / peer, target),
            f"{ours:.1f}",
        ]


def claim_seconds(model: str, claim: str) -> float:
    by = "power" if model.startswith("lambda-") else "none"
    return python_seconds("-c", f"import derive; derive.check({model!r}, by={by!r}, claim={claim!r})")


def shares() -> Iterator[list[str]]:
    for parent, by in RUNS:
        share = float(subprocess.check_output([sys.executable, "-c", SHAPES_TIMER, parent, by]))
        yield [f"`derive {parent} --by {by}`", f"{SHAPES_SHARE}", judged(share, SHAPES_SHARE)]


if __name__ == "__main__":
    are_quick = print_table(["Command", "Target", "Over `import sympy`", "Seconds"], rows())
    are_cheap = print_table(["What the shapes of the hazard add to", "Target", "Share"], shares())
    sys.exit(not (are_quick and are_cheap))
