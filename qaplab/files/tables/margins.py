"""The titles, totals and footnotes that people write round a table."""

from qaplab.files.tables.cells import Cell, Row, Sheet, is_number, is_text
from qaplab.files.tables.grid import label
from qaplab.support.labels import key

TOTALS = {"total", "totals", "grand total", "sum"}


def without_notes(sheet: Sheet) -> list[Row]:
    """The rows between any title and any total or footnote."""
    full = [row for row in sheet.rows if row.cells]
    first = _first_row(sheet, full)
    last = _last_row(sheet, full, first)
    after, before = full[first - 1].line if first else 0, full[last + 1].line if last + 1 < len(full) else float("inf")
    return [row for row in sheet.rows if after < row.line < before]


def _words(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def _looks_like_title(row: Row, below: Row) -> bool:
    here, under = _words(row), _words(below)
    narrower = len(row.cells) < len(below.cells)
    alone = len(here) == 1 and (len(under) > 1 or is_text(under[0]))
    above_header = narrower and not any(map(is_number, under))
    comment = narrower and str(here[0]).startswith("#") and not any(map(is_number, here))
    return is_text(here[0]) and (alone or above_header or comment)


def _first_row(sheet: Sheet, full: list[Row]) -> int:
    first = 0
    while first < len(full) - 1 and _looks_like_title(here := full[first], below := full[first + 1]):
        name, *rest = _words(below)
        if is_text(name) and rest and all(map(is_number, rest)):
            if below.width == len(full) - first + 1:  # a label with no flows: the matrix needs this row
                break
            sheet.tell(f"line {here.line} is taken to be a title: {_words(here)[0]!r}")
        first += 1
    return first


def _last_row(sheet: Sheet, full: list[Row], first: int) -> int:
    header, last = {key(label(cell)) for cell in full[first].cells}, len(full) - 1
    while last > first:
        note, *rest = _words(full[last])
        if rest or not is_text(note) or key(note) in header:
            break
        sheet.tell(f"line {full[last].line} is taken to be a note: {note!r}")
        last -= 1
    if last > first and key(_words(full[last])[0]) in TOTALS:
        sheet.tell(f"line {full[last].line} is taken to be a total, and left out")
        last -= 1
    return last
