"""Derive fresh generated laws, and hold each to its truth: python benchmarks/generated.py [COUNT [FIRST_SEED]]

Each seed gives one law, one of its functions to type, and one construction. Without a first seed, it takes a new one.
It exits 1 if a value is wrong, a run ends in a traceback, or under 98% of the laws give a module.
"""

import secrets
import sys
from collections import Counter
from pathlib import Path

from timing import print_table  # isort: split

from joblib import Parallel, delayed

sys.path.insert(0, str(Path(__file__).parent.parent))

from tests.generated.laws import Law, drawn
from tests.generated.trial import Outcome, tried

STATUSES = ("right", "declined", "refused", "wrong", "crashed")
LEAST_SHARE = 0.98


def outcome_of(seed: int, law: Law) -> tuple[int, Law, Outcome]:
    return seed, law, tried(law)


def main(count: int = 1000, first: int | None = None) -> bool:
    first = secrets.randbelow(10**9) if first is None else first
    print(f"Seeds {first} to {first + count - 1}\n", flush=True)
    work = (delayed(outcome_of)(seed, drawn(seed)) for seed in range(first, first + count))
    counts: Counter[tuple[str, str]] = Counter()
    for done, (seed, law, outcome) in enumerate(Parallel(n_jobs=-1, return_as="generator_unordered")(work), 1):
        for form in (law.form, "all"):
            counts.update([(form, outcome.status), *[(form, "closed")] * outcome.is_closed])
        if outcome.status != "right":
            print(f"{done} of {count}: seed {seed} {outcome.status}: {law}\n{outcome.detail}\n", flush=True)

    columns = (*STATUSES, "closed")
    forms = ("cdf", "survival", "cumhazard", "pdf", "hazard", "pmf", "all")
    print_table(["Typed as", *columns], ([form, *(str(counts[form, one]) for one in columns)] for form in forms))
    faults = counts["all", "wrong"] + counts["all", "crashed"]
    return not faults and counts["all", "refused"] <= (1 - LEAST_SHARE) * count


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
