"""A problem from its name or its file."""

import csv
import os
from pathlib import Path

import numpy as np

from qaplab.data import qaplib_cache, taillard
from qaplab.data.catalogue import Entry, checksum, entries
from qaplab.data.qaplib_format import parse_matrices
from qaplab.folders import shipped_folder
from qaplab.labels import suggestion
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
    flow, distance = parse_matrices(path.read_bytes(), path)
    digest = checksum(flow, distance)
    best_known = next((entry.best_known for entry in entries().values() if entry.checksum == digest), None)
    return Problem(flow, distance, name=path.stem, best_known=best_known)


def _catalogued(entry: Entry) -> Problem:
    if entry.origin == "course":
        return _course_instance(entry)
    recipe = taillard.uniform_instance if entry.family == "tai-a" else taillard.grey_instance
    flow, distance = recipe(entry.n) if entry.origin == "generated" else qaplib_cache.matrices(entry)
    return Problem(flow, distance, name=entry.name, best_known=entry.best_known)


def _course_instance(entry: Entry) -> Problem:
    facilities, flow = _labelled_rows(f"{entry.name}-flows.csv")
    locations, coordinates = _labelled_rows(f"{entry.name}-sites.csv")
    return Problem(
        flow,
        coordinates=coordinates,
        metric="manhattan",
        facilities=facilities,
        locations=locations,
        name=entry.name,
        best_known=entry.best_known,
    )


def _labelled_rows(name: str) -> tuple[list[str], np.ndarray]:
    with (shipped_folder("instances") / name).open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return [row[0] for row in rows], np.array([row[1:] for row in rows], np.int64)
