"""Telling what a sheet holds: a matrix, a from-to-amount list, or coordinates."""

import re
from typing import NamedTuple

from qaplab.data.cells import Cell, Row, Sheet, is_number, is_text
from qaplab.labels import key, suggestion

_ENDS = (
    {"from", "source", "origin", "src", "start", "von", "de"},
    {"to", "target", "destination", "dest", "dst", "end", "nach", "à", "vers"},
)
_TOTALS = {"total", "totals", "grand total", "sum"}
_AMOUNTS = {"amount", "flow", "trips", "weight", "count", "distance", "value", "cost"}
_AXES = {"x", "y", "z", "east", "north", "south", "west", "easting", "northing"}
_DEGREES = {"lat", "latitude", "lon", "lng", "long", "longitude"}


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


def _first_word(cell: Cell) -> str:
    return re.split(r"[\W_]", key(cell))[0]


def find_grid(sheet: Sheet, role: str) -> Grid:
    """`role` is "flow", "distance", "coordinates" or "linear"."""
    rows = _without_notes(sheet)
    full = [row for row in rows if row.cells]
    if not any(is_text(cell) for row in full for cell in row.cells) and role != "coordinates":
        return _all_numbers(sheet, rows, role)
    used = [c for c in range(max(len(row.cells) for row in full)) if any(row.at(c) != "" for row in full)]
    head, words = full[0], {c: _first_word(full[0].at(c)) for c in used}
    row_names = {key(label(row.at(used[0]))) for row in full[1:]}
    names_match = any(key(label(head.at(c))) in row_names for c in used[1:] if head.at(c) != "")

    if role in ("flow", "distance"):
        ends = [next((c for c in used if words[c] in names), None) for names in _ENDS]
        all_words = not any(is_number(head.at(c)) for c in used) and not names_match
        if ends[0] is not None and ends[1] is not None and all_words:
            return _list(sheet, head, full[1:], [ends[0], ends[1]], used)
        if len(used) == 3 and all_words and words[used[2]] in _AMOUNTS:
            return _list(sheet, head, full[1:], used[:2], used)
        if len(used) == 3 and 2 * sum(is_text(row.at(used[1])) for row in full[1:] or full) > len(full[1:] or full):
            has_head = is_text(head.at(used[2])) and key(head.at(used[0])) not in row_names and not names_match
            return _list(sheet, head, full[has_head:], used[:2], used)
    has_head = not any(is_number(head.at(c)) for c in used) and any(head.at(c) != "" for c in used[1:] or used)
    body = full[has_head:]
    numeric = len(used) - any(is_text(row.at(used[0])) for row in body)
    if role == "coordinates" or (role == "distance" and not names_match):
        hollow = len(body) == len(used) and not any(_counts(row.at(c)) for row, c in zip(body, used, strict=True))
        named_axes = (
            has_head and bool(set(words.values()) & (_AXES | _DEGREES)) and not (hollow and "x" not in words.values())
        )
        if role == "coordinates" or named_axes or len(body) > numeric <= 3:
            return _coordinates(sheet, head if has_head else None, body, used)
    return _labelled_matrix(sheet, rows, used, role)


def _counts(cell: Cell) -> bool:
    """Whether a cell is neither blank nor 0."""
    return bool(str(cell).strip("0.,"))


def _rows_under(head: Row, rows: list[Row], wanted: int) -> list[Row]:
    """The rows below a header. Rows of bare commas count, if that makes as many as are wanted."""
    below = [row for row in rows if row.line > head.line and (row.cells or row.width > 1)]
    return below if len(below) == wanted else [row for row in below if row.cells]


def _without_notes(sheet: Sheet) -> list[Row]:
    """The rows between any title and any total or footnote."""
    full = [row for row in sheet.rows if row.cells]

    def words(row: Row) -> list[Cell]:
        return [cell for cell in row.cells if cell != ""]

    def is_note(row: Row) -> bool:
        return str(words(row)[0]).startswith("#") and is_text(words(row)[0]) and not any(map(is_number, words(row)))

    first, last = 0, len(full) - 1
    while first < last:
        here, below = full[first], full[first + 1]
        next_is_head = not any(map(is_number, words(below))) and len(below.cells) > len(here.cells)
        alone = len(words(here)) == 1 and (len(words(below)) > 1 or is_text(words(below)[0]))
        if not (
            is_text(words(here)[0])
            and (alone or next_is_head or (is_note(here) and len(here.cells) < len(below.cells)))
        ):
            break
        if is_text(words(below)[0]) and len(words(below)) > 1 and all(map(is_number, words(below)[1:])):
            if below.width == len(full) - first + 1:  # a label with no flows: the matrix needs this row
                break
            sheet.tell(f"line {here.line} is taken to be a title: {words(here)[0]!r}")
        first += 1
    header = {key(label(cell)) for cell in full[first].cells}
    while (
        last > first
        and len(words(full[last])) == 1
        and is_text(note := words(full[last])[0])
        and key(note) not in header
    ):
        sheet.tell(f"line {full[last].line} is taken to be a note: {note!r}")
        last -= 1
    if last > first and key(words(full[last])[0]) in _TOTALS:
        sheet.tell(f"line {full[last].line} is taken to be a total, and left out")
        last -= 1
    after, before = full[first - 1].line if first else 0, full[last + 1].line if last + 1 < len(full) else float("inf")
    return [row for row in sheet.rows if after < row.line < before]


def _list(sheet: Sheet, head: Row, rows: list[Row], ends: list[int], used: list[int]) -> Grid:
    others = [c for c in used if c not in ends]
    amounts = others if len(others) == 1 else [c for c in others if any(is_number(row.at(c)) for row in rows)]
    if len(amounts) != 1 or not rows:
        raise sheet.error(head, f"a from-to list needs rows with one column of amounts, but it has {len(amounts)}")
    return Grid("list", rows, [*ends, *amounts])


def _coordinates(sheet: Sheet, head: Row | None, rows: list[Row], used: list[int]) -> Grid:
    words = {c: _first_word(head.at(c)) if head else "" for c in used}
    if head and set(words.values()) & _DEGREES:
        raise sheet.error(
            head, "degrees of latitude and longitude are not distances; give x and y, or a distance matrix"
        )
    if not rows:
        raise ValueError(f"{sheet.name} has no coordinates")
    axes = sorted({words[c]: c for c in reversed(used) if words[c] in _AXES}.values(), key=words.__getitem__)
    names = next((c for c in used if c not in axes), None) if axes else used[0]
    for c in used:
        if head and axes and c not in (*axes, names) and any(is_number(row.at(c)) for row in rows):
            sheet.tell(f"the column {head.at(c)!r} is not taken to be a coordinate")
    if not axes:
        if not any(is_text(row.at(used[0])) for row in rows):
            names = None
            if len(used) > 2:
                raise sheet.error(rows[0], "is the first column a name or a coordinate? Add a header such as name,x,y")
        axes = [c for c in used if c != names]
    return Grid("coordinates", rows, axes, None if names is None else _names(sheet, [(row, names) for row in rows]))


def _names(sheet: Sheet, places: list[tuple[Row, int]]) -> list[str]:
    seen: dict[str, str] = {}
    for row, column in places:
        name = label(row.at(column))
        if not name or key(name) in seen:
            raise sheet.error(row, f"the label {name!r} is used twice" if name else "a label is missing", column)
        seen[key(name)] = name
    return list(seen.values())


def _labelled_matrix(sheet: Sheet, rows: list[Row], used: list[int], role: str) -> Grid:
    head, *body = full = [row for row in rows if row.cells]
    if all(is_text(row.at(used[0])) for row in full) and not any(is_text(head.at(c)) for c in used[1:]):
        columns = list(range(used[0] + 1, max(used[-1] + 1, used[0] + 1 + len(full) * (role != "linear"))))
        if not {label(head.at(c)) for c in used[1:]} & {label(row.at(used[0])) for row in body}:
            return Grid("matrix", full, columns, _names(sheet, [(row, used[0]) for row in full]))
    if not body:
        raise sheet.error(head, "there are labels but no numbers")
    across = {key(label(cell)) for cell in head.cells}
    down = [key(label(row.at(used[0]))) for row in body]
    if not any(is_text(row.at(used[0])) for row in body) and head.at(used[0]) != "" and not across.issuperset(down):
        if any(is_number(cell) for cell in head.cells):  # no labels at all: the text is a slip, and is reported as one
            return Grid("matrix", full, used)
        return Grid("matrix", _rows_under(head, rows, len(used)), used, None, _names(sheet, [(head, c) for c in used]))
    if head.at(used[0]) != "" and not any(is_text(cell) for cell in head.cells) and role != "linear":
        return Grid("matrix", full, used)
    shift = int(
        key(label(head.at(used[0]))) in down and len(head.cells) - used[0] == len(body)
    )  # R leaves out the corner
    places = (
        [(head, c - shift) for c in used[1:]] if not shift else [(head, c) for c in range(used[0], len(head.cells))]
    )
    columns = [c + shift for _, c in places]
    for row in body:
        if len(row.cells) > len(head.cells) + shift:
            raise sheet.error(row, "this row has more cells than the header", len(row.cells) - 1)
    row_labels, column_labels = _names(sheet, [(row, used[0]) for row in body]), _names(sheet, places)
    if key(column_labels[-1]) in _TOTALS:
        sheet.tell(f"the column {column_labels.pop()!r} is left out")
        columns.pop()
    if role != "linear":
        _require_same_names(sheet, head, body, row_labels, column_labels)
    return Grid("matrix", body, columns, row_labels, column_labels)


def _require_same_names(sheet: Sheet, head: Row, body: list[Row], down: list[str], across: list[str]) -> None:
    for rows, names, others, lack in (body, down, across, "column"), ([head] * len(across), across, down, "row"):
        known = set(map(key, others))
        for row, name in zip(rows, names, strict=True):
            if key(name) not in known:
                unmatched = [other for other in others if key(other) not in set(map(key, names))]
                raise sheet.error(row, f"{name!r} has no {lack}{suggestion(name, unmatched)}")


def _all_numbers(sheet: Sheet, rows: list[Row], role: str) -> Grid:
    """No cell is text, so any labels are numbers too."""
    full = [row for row in rows if row.cells]
    head, width = full[0], max(len(row.cells) for row in full)
    margin = min(next(c for c, cell in enumerate(row.cells) if cell != "") for row in full)
    used = list(range(margin, width))
    across, down = [label(cell) for cell in head.cells[margin + 1 :]], [label(row.at(margin)) for row in full[1:]]
    distinct = "" not in across and len(set(across)) == len(across) > 1
    bordered = sorted(across) == sorted(down) or (role == "linear" and "" not in down)
    if head.at(margin) == "" and distinct and bordered and (role == "linear" or _border_is_labels(sheet, full, used)):
        return Grid("matrix", full[1:], used[1:], _names(sheet, [(row, margin) for row in full[1:]]), across)
    if role == "linear":
        return Grid("matrix", full, used)
    top, body = [label(cell) for cell in head.cells[margin:]], _rows_under(head, rows, len(used))
    if len(body) == len(used) and top in ([str(k + start) for k in range(len(used))] for start in (0, 1)):
        return Grid("matrix", body, used, None, top)
    # A row or a column may be all blanks, so the commas must say how large the matrix is.
    written = [row for row in rows if row.cells or row.width > 1]
    for lines, columns in (written, list(range(len(written)))), (full, list(range(len(full)))), (full, used):
        n, widths = len(lines), [row.width - columns[0] for row in lines]
        rectangle = min(widths) >= n and (columns is used or max(widths) == n)
        if n == len(columns) and width <= columns[-1] + 1 and (rectangle or widths == list(range(1, n + 1))):
            return _unlabelled_matrix(sheet, lines, columns)
    if role == "distance" and len(used) == 2:
        return _coordinates(sheet, None, full, used)
    odd = next((row for row in full if row.width != head.width), None)
    if odd:
        odd = head if sum(row.width == odd.width for row in full) > len(full) / 2 else odd
        raise sheet.error(odd, f"this row has {odd.width} cells, unlike the others in a matrix of {len(full)} rows")
    raise sheet.error(
        head,
        f"{len(full)} rows of {len(used)} numbers are not a square matrix; "
        "a list needs a header such as from,to,amount or name,x,y",
    )


def _border_is_labels(sheet: Sheet, rows: list[Row], columns: list[int]) -> bool:
    """The first row repeats the first column. So does that of a symmetric matrix with a blank diagonal."""
    block = [[row.at(c) for c in columns] for row in rows]
    if any(line[i] != "" for i, line in enumerate(block)):
        return True
    mirror = [list(line) for line in zip(*block, strict=True)]
    if block[0] == mirror[0] and block != mirror:
        return True
    top = [label(cell) for cell in block[0][1:]]
    if top[0].isdigit() and top == [str(int(top[0]) + k) for k in range(len(top))]:
        raise sheet.error(
            rows[0], "is this row labels or numbers? Put a word in its first cell if labels, and 0 if not"
        )
    sheet.tell("the first row and column are taken to be numbers; if they are labels, put a word in the corner")
    return False


def _unlabelled_matrix(sheet: Sheet, rows: list[Row], columns: list[int]) -> Grid:
    below = [row.at(c) for i, row in enumerate(rows) for c in columns[:i]]
    above = [row.at(c) for i, row in enumerate(rows) for c in columns[i + 1 :]]
    diagonal = any(_counts(row.at(c)) for row, c in zip(rows, columns, strict=True))
    if diagonal and {""} in (set(below), set(above)) and set(below) != set(above):
        raise sheet.error(rows[0], "does this triangle include its diagonal? Add labels, or fill the blanks with 0")
    return Grid("matrix", rows, columns)
