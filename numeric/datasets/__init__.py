"""Failure-time tables, by name. The figures of the published ones come from public secondary copies of the sources."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import LifeData


@dataclass(frozen=True)
class Credit:
    """What a table holds, in which unit of time, and who published it."""

    subject: str
    unit: str
    source: str


CREDITS = {
    "aarset": Credit("50 devices", "hours", "Aarset (1987)"),
    "aluminium_coupons": Credit("101 coupons at 21,000 psi", "1000 cycles", "Birnbaum and Saunders (1958)"),
    "dump_truck": Credit("128 times between failures of a dump truck", "1000 hours", "Coetzee (1996)"),
    "electrical": Credit("60 electrical appliances", "cycles", "Lawless (2003)"),
    "generators": Credit("36 generators of 500 MW", "1000 hours", "Dhillon (1981)"),
    "insulating_fluid": Credit("76 breakdowns of an insulating fluid at 26 to 38 kV", "minutes", "Nelson (1972)"),
    "integrated_circuits": Credit("4,156 integrated circuits, of which 28 failed", "hours", "Meeker (1987)"),
    "kevlar": Credit("101 Kevlar strands at 90% stress", "hours", "Andrews and Herzberg (1985)"),
    "simulated_flaws": Credit("400 simulated units", "hours", "λ-Weibull lives with shape 4, scale 5000 and xi 1.5"),
    "transceiver": Credit("46 repairs of a transceiver", "hours", "Von Alven (1964); Chhikara and Folks (1977)"),
}


def path(name: str) -> Path:
    """The CSV file of a bundled table."""
    if name not in CREDITS:
        raise InputError(f"there is no data set {name!r}. Choose from: {', '.join(CREDITS)}.")
    return Path(__file__).with_name(f"{name}.csv")


def load(name: str) -> LifeData:
    """A bundled table, with any stress column as a covariate."""
    table = np.genfromtxt(path(name), delimiter=",", names=True, encoding="utf-8")
    columns = {column: table[column] for column in table.dtype.names or ()}
    times, failed, count = columns.pop("time"), columns.pop("status", True), columns.pop("count", 1)
    return LifeData.from_times(times, failed, count=count, covariates=columns)
