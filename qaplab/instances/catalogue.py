"""The instances known by name, with their best-known values."""

import csv
import hashlib
from functools import cache
from typing import NamedTuple

import numpy as np

from qaplab.files.folders import shipped_folder


class Entry(NamedTuple):
    """One instance.

    Attributes:
        name: what `load` calls it.
        n: its size.
        family: instances made in the same way share one.
        source: who made it.
        best_known: the least cost that anyone has published.
        proven: whether that cost is known to be optimal.
        origin: "course" (shipped), "generated" (from its recipe), "qaplib" (fetched) or "local"
            (a file that you supply).
        checksum: of the numbers, so it does not depend on a file's spacing.
    """

    name: str
    n: int
    family: str
    source: str
    best_known: int
    proven: bool
    origin: str
    checksum: str


def catalogue() -> list[Entry]:
    """Every instance that `load` knows by name. `pandas.DataFrame(catalogue())` makes a table of them."""
    return list(entries().values())


@cache
def entries() -> dict[str, Entry]:
    """The catalogue by name."""
    with (shipped_folder("instances") / "catalogue.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return {
        name: Entry(name, int(n), family, source, int(best), proven == "yes", origin, digest)
        for name, n, family, source, best, proven, origin, digest in rows
    }


def checksum(flow: np.ndarray, distance: np.ndarray) -> str:
    """The first 16 digits of the SHA-256 of both matrices as little-endian doubles."""
    return hashlib.sha256(flow.astype("<f8").tobytes() + distance.astype("<f8").tobytes()).hexdigest()[:16]
