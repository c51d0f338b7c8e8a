"""A problem from its name or its file."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from qaplab.files.folders import shipped_folder
from qaplab.files.qaplib_format import parse_matrices
from qaplab.instances import qaplib_cache, taillard
from qaplab.instances.catalogue import Entry, checksum, entries
from qaplab.model.description import Source
from qaplab.model.labels import suggestion
from qaplab.problem import Problem


def load(source: str | os.PathLike[str]) -> Problem:
    """An instance from the `catalogue`, by name, or from a file in QAPLIB's format.

    A QAPLIB file's first matrix becomes `flow` and its second `distance`, as QAPLIB's solutions
    assume, even where the first holds the geometry. A file with the numbers of a catalogued
    instance gets its best-known value.

    >>> load("tai40a")
    Problem('tai40a', n=40, best_known=3139370)
    """
    if isinstance(source, str) and (entry := entries().get(source.strip().lower())):
        return _catalogued(entry)
    path = Path(source).expanduser()
    if not path.is_file():
        hint = suggestion(path.stem, entries()) or "; qaplab.catalogue() lists the names"
        if path.suffix or len(path.parts) > 1:
            raise FileNotFoundError(f"there is no file {source}")
        raise ValueError(f"no instance or file is called {str(source)!r}{hint}")
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".mtx"):
        raise ValueError(f"{path} is one table, and a problem needs two: use read_tables, or --flow and --distance")
    flow, distance = parse_matrices(path.read_bytes(), path)
    digest = checksum(flow, distance)
    best_known = next((entry.best_known for entry in entries().values() if entry.checksum == digest), None)
    read = Source(str(source), f"two matrices of {len(flow):,} by {len(flow):,} in QAPLIB's format, the flows first")
    return Problem(flow, distance, name=path.stem, best_known=best_known)._read_from([read])


def _catalogued(entry: Entry) -> Problem:
    if entry.origin == "course":
        flows, sites = (
            np.loadtxt(shipped_folder("instances") / f"{entry.name}-{part}.csv", str, delimiter=",", skiprows=1)
            for part in ("flows", "sites")
        )
        known: dict[str, Any] = {"facilities": flows[:, 0], "locations": sites[:, 0], "best_known": entry.best_known}
        flow, points = flows[:, 1:].astype(np.int64), sites[:, 1:].astype(np.int64)
        return Problem(flow, coordinates=points, metric="manhattan", name=entry.name, **known)
    recipe = taillard.uniform_instance if entry.family == "tai-a" else taillard.grey_instance
    flow, distance = recipe(entry.n) if entry.origin == "generated" else qaplib_cache.matrices(entry)
    return Problem(flow, distance, name=entry.name, best_known=entry.best_known)
