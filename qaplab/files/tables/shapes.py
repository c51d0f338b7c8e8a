"""Telling what a sheet holds: a matrix, a from-to-amount list, or coordinates."""

from qaplab.files.tables.bare_numbers import numeric_grid
from qaplab.files.tables.cells import Row, Sheet, is_number, is_text
from qaplab.files.tables.coordinates import AXES, DEGREES, coordinates_grid
from qaplab.files.tables.grid import Grid, first_word, is_filled, label, rows_under, unique_labels
from qaplab.files.tables.margins import TOTALS, without_notes
from qaplab.support.labels import key, suggestion

_ENDS = (
    {"from", "source", "origin", "src", "start", "von", "de"},
    {"to", "target", "destination", "dest", "dst", "end", "nach", "à", "vers"},
)
_AMOUNTS = {"amount", "flow", "trips", "weight", "count", "distance", "value", "cost"}


def find_grid(sheet: Sheet, role: str) -> Grid:
    """`role` is "flow", "distance", "coordinates" or "linear"."""
    rows = without_notes(sheet)
    full = [row for row in rows if row.cells]
    if not any(is_text(cell) for row in full for cell in row.cells) and role != "coordinates":
        return numeric_grid(sheet, rows, role)
    used = [c for c in range(max(len(row.cells) for row in full)) if any(row.at(c) != "" for row in full)]
    head, words = full[0], {c: first_word(full[0].at(c)) for c in used}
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
        hollow = len(body) == len(used) and not any(is_filled(row.at(c)) for row, c in zip(body, used, strict=True))
        named_axes = (
            has_head and bool(set(words.values()) & (AXES | DEGREES)) and not (hollow and "x" not in words.values())
        )
        if role == "coordinates" or named_axes or len(body) > numeric <= 3:
            return coordinates_grid(sheet, head if has_head else None, body, used)
    return _labelled_matrix(sheet, rows, used, role)


def _list(sheet: Sheet, head: Row, rows: list[Row], ends: list[int], used: list[int]) -> Grid:
    others = [c for c in used if c not in ends]
    amounts = others if len(others) == 1 else [c for c in others if any(is_number(row.at(c)) for row in rows)]
    if len(amounts) != 1 or not rows:
        raise sheet.error(head, f"a from-to list needs rows with one column of amounts, but it has {len(amounts)}")
    return Grid("list", rows, [*ends, *amounts])


def _labelled_matrix(sheet: Sheet, rows: list[Row], used: list[int], role: str) -> Grid:
    head, *body = full = [row for row in rows if row.cells]
    if all(is_text(row.at(used[0])) for row in full) and not any(is_text(head.at(c)) for c in used[1:]):
        columns = list(range(used[0] + 1, max(used[-1] + 1, used[0] + 1 + len(full) * (role != "linear"))))
        if not {label(head.at(c)) for c in used[1:]} & {label(row.at(used[0])) for row in body}:
            return Grid("matrix", full, columns, unique_labels(sheet, [(row, used[0]) for row in full]))
    if not body:
        raise sheet.error(head, "there are labels but no numbers")
    across = {key(label(cell)) for cell in head.cells}
    down = [key(label(row.at(used[0]))) for row in body]
    if not any(is_text(row.at(used[0])) for row in body) and head.at(used[0]) != "" and not across.issuperset(down):
        if any(is_number(cell) for cell in head.cells):  # no labels at all: the text is a slip, and is reported as one
            return Grid("matrix", full, used)
        return Grid(
            "matrix", rows_under(head, rows, len(used)), used, None, unique_labels(sheet, [(head, c) for c in used])
        )
    if head.at(used[0]) != "" and not any(is_text(cell) for cell in head.cells) and role != "linear":
        return Grid("matrix", full, used)
    # R leaves out the corner, so that the header is one cell to the left of its columns.
    shift = int(key(label(head.at(used[0]))) in down and len(head.cells) - used[0] == len(body))
    places = (
        [(head, c - shift) for c in used[1:]] if not shift else [(head, c) for c in range(used[0], len(head.cells))]
    )
    columns = [c + shift for _, c in places]
    for row in body:
        if len(row.cells) > len(head.cells) + shift:
            raise sheet.error(row, "this row has more cells than the header", len(row.cells) - 1)
    row_labels, column_labels = unique_labels(sheet, [(row, used[0]) for row in body]), unique_labels(sheet, places)
    if key(column_labels[-1]) in TOTALS:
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
