"""Time fits beside SciPy's generalized gamma on the same data: python benchmarks/fitting.py

It exits 1 if a target is missed. Single fits are timed by CPU time, and the bootstrap by the clock.
"""

import argparse
import sys
import time
from functools import partial
from typing import Any

from timing import seconds  # isort: split

import numpy as np
from scipy import stats

import derive
import numeric
from numeric import datasets

TRUTH = {"shape": 2.5, "scale": 1000.0, "xi": 1.4}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resamples", type=int, default=1000, help="of each kind in the bootstrap")
    parser.add_argument("--busy", action="store_true", help="take half the bootstrap's CPU time on one core instead")
    options = parser.parse_args()
    resamples, jobs, clock = options.resamples, *((1, time.process_time) if options.busy else (2, time.perf_counter))
    module = derive.load("lambda-weibull")

    def ours(data: Any) -> object:
        return numeric.fit(module, data).standard_errors

    def scipys(data: Any) -> object:
        with np.errstate(all="ignore"):
            return stats.gengamma.fit(data, floc=0)

    def censored(rows: int) -> Any:
        rng = np.random.default_rng(1)
        lives, ends = module.rvs(rows, rng=rng, **TRUTH), rng.uniform(0, 1500, rows)
        return stats.CensoredData.right_censored(np.minimum(lives, ends), lives > ends)

    electrical, large, huge = datasets.load("electrical").times, censored(10**5), censored(10**6)
    small, small_peer = seconds(partial(ours, electrical), partial(scipys, electrical), repeats=25)
    medium, medium_peer, big = seconds(partial(ours, large), partial(scipys, large), partial(ours, huge), repeats=2)
    start = clock()
    numeric.bootstrap(numeric.fit(module, electrical), resamples, seed=1, jobs=jobs)
    resampling = (clock() - start) * jobs / 2

    rows = [
        ("60 rows", small, "SciPy", small_peer, 1.0),
        ("1e5 censored rows", medium, "SciPy", medium_peer, 0.25),
        ("1e6 censored rows", big, "1e5 rows", medium, 10.0),
        (f"bootstrap {resamples}, 2 cores", resampling, "SciPy, 60 rows", small_peer, 2.0 * resamples),
    ]
    print(f"{'':26}{'seconds':>9}  {'beside':16}{'seconds':>9}{'ratio':>9}{'target':>8}")
    for name, taken, peer, peer_taken, target in rows:
        ratio = taken / peer_taken
        verdict = "met" if ratio <= target else "MISSED"
        print(f"{name:26}{taken:9.3f}  {peer:16}{peer_taken:9.3f}{ratio:9.2f}{target:8g}  {verdict}")
    return int(any(taken / peer_taken > target for _, taken, _, peer_taken, target in rows))


if __name__ == "__main__":
    sys.exit(main())
