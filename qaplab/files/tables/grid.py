"""A block of numbers in a sheet, and its labels."""

import re
from typing import NamedTuple

from qaplab.files.tables.cells import Cell, Row, Sheet
from qaplab.support.labels import key


class Grid(NamedTuple):
    """A block of numbers with the labels that it has. In a list, `columns` are from, to and amount."""

    shape: str  # "matrix", "list" or "coordinates"
    rows: list[Row]
    columns: list[int]
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None


def label(cell: Cell) -> str:
    """A cell as a name. A spreadsheet keeps room 101 as a number."""
    return " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())


def is_filled(cell: Cell) -> bool:
    """Whether a cell is neither blank nor 0."""
    return bool(str(cell).strip("0.,"))


def rows_under(head: Row, rows: list[Row], wanted: int) -> list[Row]:
    """The rows below a header. Rows of bare commas count, if that makes as many as are wanted."""
    below = [row for row in rows if row.line > head.line and (row.cells or row.width > 1)]
    return below if len(below) == wanted else [row for row in below if row.cells]


def unique_labels(sheet: Sheet, places: list[tuple[Row, int]]) -> list[str]:
    """The labels in these cells, of which none may be missing or repeated."""
    seen: dict[str, str] = {}
    for row, column in places:
        name = label(row.at(column))
        if not name or key(name) in seen:
            raise sheet.error(row, f"the label {name!r} is used twice" if name else "a label is missing", column)
        seen[key(name)] = name
    return list(seen.values())


def first_word(cell: Cell) -> str:
    """A heading without its unit or remark: "x" for "X (m)"."""
    return re.split(r"[\W_]", key(cell))[0]
