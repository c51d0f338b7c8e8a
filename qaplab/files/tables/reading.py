"""A problem from spreadsheets."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from qaplab.files.tables.cells import Sheet, is_number
from qaplab.files.tables.grid import Grid, label
from qaplab.files.tables.shapes import find_grid
from qaplab.problem import Problem
from qaplab.support.labels import key, order
from qaplab.support.memory import require_room

if TYPE_CHECKING:
    import pandas as pd

File = str | os.PathLike[str]


class _Listed(NamedTuple):
    """Flows that were given as a list stay one, as a SciPy sparse array."""

    names: list[str]
    flows: Any


def read_tables(
    flow: File,
    distance: File | None = None,
    *,
    coordinates: File | None = None,
    linear: File | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    **options: Any,
) -> Problem:
    """Make a problem from CSV, TSV or xlsx files. Anything that had to be assumed comes as a warning.

    Labels are matched by name, whatever their case, spacing and order. If a matrix has only one
    triangle filled, distances are mirrored, and flows are taken as they stand.

    Args:
        flow: a square matrix, with or without labels, or a from-to-amount list. Blank means no flow.
        distance: the same, or a list of coordinates.
        coordinates: a list of names and coordinates, to measure distances from or to draw with.
        linear: a matrix of fixed costs, with a row for each facility and a column for each location.
        encoding: such as "cp1251", for text that is not Unicode or Western European.
        decimal: "." or ",", if a file leaves it in doubt.
        options: `Problem`'s other keywords, such as `metric` and `pinned`.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    tables: dict[str, Any] = {}
    for role, file in ("flow", flow), ("distance", distance), ("coordinates", coordinates), ("linear", linear):
        if file is not None:
            sheet = Sheet(os.fspath(file), role, encoding, decimal)
            grid = find_grid(sheet, role)
            require_room(sheet.name, max(len(grid.columns), len(grid.rows)) * (grid.shape == "matrix"), 60)
            read = {"list": _from_list, "matrix": _from_matrix, "coordinates": _from_coordinates}[grid.shape]
            if grid.shape == "coordinates" and role == "distance":
                if coordinates is not None:
                    raise ValueError(f"{sheet.name} holds coordinates, and so does {coordinates}; give only one")
                role = "coordinates"
            tables[role] = read(sheet, grid, role)
    if isinstance(tables["flow"], _Listed):
        names, flows = tables["flow"]
        options["facilities"] = tuple(map(str, names if options.get("facilities") is None else options["facilities"]))
        wanted = order("the rows of flow", names, options["facilities"])
        tables["flow"] = flows[wanted][:, wanted]
    options.setdefault("name", Path(flow).stem)
    return Problem(**tables, **options)


def _frame(values: Any, rows: list[str] | None, columns: list[str] | None) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(values, index=rows, columns=columns)


def _filled(values: list[list[Any]]) -> np.ndarray:
    array = np.array([[value or 0 for value in row] for row in values])
    whole = array.dtype.kind == "f" and np.abs(array).max() < 2**53 and (array == np.rint(array)).all()
    return array.astype(np.int64) if whole else array


def _from_coordinates(sheet: Sheet, grid: Grid, role: str) -> "pd.DataFrame":
    values = sheet.numbers(grid.rows, grid.columns)
    for row, point in zip(grid.rows, values, strict=True):
        if None in point:
            raise sheet.error(row, "a coordinate is missing", grid.columns[point.index(None)])
    return _frame(_filled(values), grid.row_labels, None)


def _from_matrix(sheet: Sheet, grid: Grid, role: str) -> "pd.DataFrame":
    values, names, columns = sheet.numbers(grid.rows, grid.columns), grid.row_labels or grid.column_labels, grid.columns
    if role == "linear":
        return _frame(_filled(values), grid.row_labels, grid.column_labels)
    if len(values) != len(columns):
        raise sheet.error(grid.rows[-1], f"{len(values)} rows of {len(columns)} numbers are not a square matrix")
    matrix, blank = _filled(values), np.array([[value is None for value in row] for row in values])
    if grid.row_labels and grid.column_labels:
        wanted = order(f"the columns of {sheet.name}", grid.column_labels, tuple(grid.row_labels))
        matrix, blank, columns = matrix[:, wanted], blank[:, wanted], [columns[k] for k in wanted]
    one_triangle = np.triu(matrix, 1).any() != np.tril(matrix, -1).any()
    if role == "flow":
        if one_triangle:
            sheet.tell("only one triangle is filled, so each flow counts once, from its row to its column")
        return _frame(matrix, names, names)
    np.fill_diagonal(blank, False)
    if one_triangle:
        empty = np.tri(len(matrix), k=-1, dtype=bool)
        blank |= empty if np.triu(matrix, 1).any() else empty.T
    for i, j in np.argwhere(blank & blank.T)[:1]:
        raise sheet.error(grid.rows[i], "a distance is missing", columns[j])
    if blank.any():
        cause = "only one triangle is filled" if one_triangle else "some cells are blank"
        sheet.tell(f"{cause}, so distances are taken to be the same both ways")
    return _frame(np.where(blank, matrix.T, matrix), names, names)


def _from_list(sheet: Sheet, grid: Grid, role: str) -> "_Listed | pd.DataFrame":
    spelling: dict[str, str] = {}
    for row in grid.rows:
        for column in grid.columns[:2]:
            if row.at(column) == "":
                raise sheet.error(row, "a label is missing", column)
            spelling.setdefault(key(label(row.at(column))), label(row.at(column)))
    names = list(spelling.values())
    lookalikes: dict[str, str] = {}
    for name in names:
        if (other := lookalikes.setdefault(re.sub(r"\W", "", key(name)), name)) != name:
            sheet.tell(f"{other!r} and {name!r} are taken to be different")
    if all(is_number(name) and name.isdigit() for name in names):
        names.sort(key=int)
    position = {key(name): k for k, name in enumerate(names)}
    amounts = sheet.numbers(grid.rows, grid.columns[2:])
    ends = [tuple(position[key(label(row.at(column)))] for column in grid.columns[:2]) for row in grid.rows]
    return (_listed_flows if role == "flow" else _listed_distances)(sheet, grid, names, ends, amounts)


def _listed_flows(sheet: Sheet, grid: Grid, names: list[str], ends: list[Any], amounts: list[Any]) -> _Listed:
    from scipy.sparse import coo_array

    first_lines: dict[Any, int] = {}
    for row, pair in zip(grid.rows, ends, strict=True):
        if first_lines.setdefault(pair, row.line) != row.line:
            sheet.tell(f"flows listed more than once are added up, first on line {row.line}")
            break
    return _Listed(names, coo_array((_filled(amounts)[:, 0], tuple(np.array(ends).T)), (len(names),) * 2).tocsr())


def _listed_distances(sheet: Sheet, grid: Grid, names: list[str], ends: list[Any], amounts: list[Any]) -> Any:
    require_room(sheet.name, len(names), 40)
    matrix = np.zeros((len(names), len(names)), _filled(amounts).dtype)
    given = np.zeros(matrix.shape, bool)
    for row, pair, (amount,) in zip(grid.rows, ends, amounts, strict=True):
        if amount is None or (given[pair] and matrix[pair] != amount):
            raise sheet.error(
                row, "a distance is missing" if amount is None else "this pair already has another distance"
            )
        matrix[pair], given[pair] = amount, True
    np.fill_diagonal(given, True)
    for i, j in np.argwhere(~given & ~given.T)[:1]:
        raise ValueError(f"{sheet.name} has no distance between {names[i]!r} and {names[j]!r}")
    if not given.all():
        sheet.tell("a distance listed one way only is taken to be the same both ways")
    return _frame(np.where(given, matrix, matrix.T), names, names)
