"""The file in which an experiment keeps each run as it ends.

It is JSON Lines. The first line names the format, its version and the experiment; each further
line is one run. A kill can tear only the last line, which is then dropped and done again.
"""

import json
import os
from pathlib import Path
from typing import Any

import pandas as pd

from qaplab.files.folders import naming, replacing

FORMAT, VERSION = "qaplab-runs", 1
COLUMNS = [
    "instance",
    "method",
    "seed",
    "cost",
    "gap",
    "reached",
    "iterations",
    "evaluations",
    "seconds",
    "maximize",
    "assignment",
]
Row = dict[str, Any]


class Journal:
    """Opens or starts the file for one experiment. `rows` are the runs that it already holds."""

    def __init__(self, path: str | os.PathLike[str], experiment: dict[str, Any]) -> None:
        self._path, experiment = Path(path), json.loads(json.dumps(experiment))
        if self._path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
            raise ValueError(f"runs are saved as JSON Lines, so name the file {self._path.with_suffix('.jsonl')}")
        if not self._path.exists() or self._path.stat().st_size == 0:
            with replacing(self._path) as scratch:
                scratch.write_bytes(_line({"format": FORMAT, "version": VERSION, "experiment": experiment}))
        stored, self.rows, whole = _read(self._path)
        if different := [part for part in experiment if not _agrees(part, stored.get(part), experiment[part])]:
            raise ValueError(
                f"{path} belongs to an experiment with other {' and '.join(different)}; choose another file"
            )
        if whole < self._path.stat().st_size:
            os.truncate(self._path, whole)

    def add(self, row: Row) -> None:
        """Put a run on the disk now."""
        with naming(self._path), self._path.open("ab") as file:
            file.write(_line(row))
            file.flush()
            os.fsync(file.fileno())


def _agrees(part: str, stored: Any, ours: Any) -> bool:
    """An earlier release knew a heuristic by only the first four parts of its identity."""
    if part == "methods" and stored == [[label, each[:4] if isinstance(each, list) else each] for label, each in ours]:
        return True
    return bool(stored == ours)


def _line(value: dict[str, Any]) -> bytes:
    return json.dumps(value).encode() + b"\n"


def _read(path: Path) -> tuple[dict[str, Any], list[Row], int]:
    """The experiment, its runs, and the length of the lines that are whole."""
    data = path.read_bytes()
    *lines, torn = data.split(b"\n")
    header = _parsed(lines[0]) if lines else {}
    if header.get("format") != FORMAT or not isinstance(header.get("experiment"), dict):
        raise ValueError(f"{path} is not a file of qaplab runs; choose another file")
    if header.get("version") != VERSION:
        raise ValueError(
            f"{path} has format version {header.get('version')}, and this qaplab reads {VERSION}; upgrade it"
        )
    rows = []
    for number, line in enumerate(lines[1:], 2):
        if line.strip():
            rows.append(_parsed(line))
            if set(rows[-1]) != set(COLUMNS):
                raise ValueError(f"{path}, line {number} is damaged; delete that line, and its run will be done again")
    return header["experiment"], rows, len(data) - len(torn)


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        value = json.loads(line)
    except ValueError:
        return {}
    return value if isinstance(value, dict) else {}


def run_key(row: Row) -> tuple[str, str, int]:
    """What tells one run of an experiment from another."""
    return row["instance"], row["method"], row["seed"]


def as_frame(experiment: dict[str, Any], rows: list[Row]) -> pd.DataFrame:
    """The runs in the experiment's own order, whatever order they ended in."""
    found = {run_key(row): row | {"assignment": tuple(row["assignment"])} for row in rows}
    keys = (
        (i, m, s) for i, _ in experiment["instances"] for m, _ in experiment["methods"] for s in experiment["seeds"]
    )
    frame = pd.DataFrame([found[key] for key in keys if key in found], columns=COLUMNS)
    return frame.astype({"gap": float, "iterations": "Int64", "evaluations": "Int64"})


def read_runs(path: str | os.PathLike[str]) -> pd.DataFrame:
    """The runs that `compare(..., output=path)` has saved so far."""
    return as_frame(*_read(Path(path))[:2])
