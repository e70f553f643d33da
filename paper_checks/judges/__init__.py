"""The ways in which a claim is put to the test. Each gives a `Finding`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """Whether a statement stood up, and the evidence."""

    true: bool
    evidence: str
