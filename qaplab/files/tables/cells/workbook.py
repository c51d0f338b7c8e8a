"""The cells of one sheet of an xlsx workbook, and what a glance at it would not show."""

import io
import re
import warnings
import zipfile
from typing import Any

from qaplab.files.tables.cells.row import Row, is_number
from qaplab.files.tables.cells.selection import Range
from qaplab.files.tables.cells.sheet import Sheet
from qaplab.files.tables.cells.units import unit_in
from qaplab.model.labels import key


def fill(sheet: Sheet, data: bytes, wanted: str | None, inside: Range) -> None:
    """Give the sheet its rows."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            values, formulas = (load_workbook(io.BytesIO(data), data_only=only) for only in (True, False))
    except Exception as error:  # openpyxl raises whatever its zip and XML parsers do
        raise ValueError(f"{sheet.name} is not a readable xlsx workbook: {error}") from None
    pages = [page for page in formulas.worksheets if _cells(page)]
    if not pages:
        return
    sheet.title = _choose(sheet, pages, wanted)
    page = values[sheet.title]
    cells = {place: cell.value for place, cell in _cells(page).items()}
    written = [
        cell for place, cell in _cells(formulas[sheet.title]).items() if cell.data_type == "f" and inside.has(*place)
    ]
    _check_formulas(sheet, page, written, data)
    shown = {
        unit_in(cell.number_format.replace('"', " ")) for place, cell in _cells(page).items() if inside.has(*place)
    }
    if len(shown - {""}) > 1:
        sheet.tell(f"its cells are formatted as {' and '.join(sorted(shown - {''}))}, but are read as bare numbers")
    _unmerge(sheet, page, cells, inside)
    _mention_hidden(sheet, page, [place for place in cells if inside.has(*place)])
    rows: dict[int, list[Any]] = {}
    for (line, column), value in sorted(cells.items()):
        row = rows.setdefault(line, [])
        row += [None] * (column - 1 - len(row)) + [value]
    for (line, column), cell in page._cells.items():  # an empty cell with a border still shows how wide the table is
        if line in rows and cell.value is None:
            rows[line] += [None] * (column - len(rows[line]))
    sheet.rows = [Row.of(line, row) for line, row in rows.items()]


def _cells(page: Any) -> dict[tuple[int, int], Any]:
    # Its public ways would make a cell for every place up to the farthest that has ever been coloured.
    return {place: cell for place, cell in page._cells.items() if cell.value is not None}


def _choose(sheet: Sheet, pages: list[Any], wanted: str | None) -> str:
    titles, visible = [page.title for page in pages], [page.title for page in pages if page.sheet_state == "visible"]
    if wanted:
        chosen = [title for title in titles if key(title) == key(wanted)]
    else:
        chosen = visible if len(visible) == 1 else [title for title in visible if key(title).startswith(sheet.role)]
    if len(chosen) != 1:
        listed = ", ".join(title + " (hidden)" * (title not in visible) for title in titles)
        raise ValueError(f"{sheet.name} has the sheets {listed}; choose one, as in book.xlsx#{(visible or titles)[0]}")
    if not wanted and (hidden := [title for title in titles if title not in visible]):
        sheet.left_out.append(f"the hidden sheet{'s' * (len(hidden) > 1)} {', '.join(map(repr, hidden))}")
        if any(key(title).startswith(sheet.role) for title in hidden):
            sheet.tell(f"the visible sheet {chosen[0]!r} is read; for a hidden one, give {sheet.option('sheet')}")
    return chosen[0]


def _check_formulas(sheet: Sheet, page: Any, formulas: list[Any], data: bytes) -> None:
    """A library that writes a formula cannot calculate it. It saves no value, or 0 and a request to calculate."""
    results, advice = [page[cell.coordinate] for cell in formulas], "open the file in a spreadsheet and save it"
    for cell in results:
        if cell.value is None and cell.data_type != "str":  # which is the type of a result that is empty text
            cause = f"this formula has no saved value (cell {cell.coordinate}); {advice}"
            raise sheet.error(Row(cell.row, [], []), cause, cell.column - 1)
    if zeros := [cell for cell in results if cell.value == 0]:
        with zipfile.ZipFile(io.BytesIO(data)) as parts:
            settings = b"".join(parts.read(name) for name in parts.namelist() if name.endswith("workbook.xml"))
        if re.search(rb'fullCalcOnLoad="(1|true)"', settings) or len(zeros) == len(results):
            cause = f"the formula in cell {zeros[0].coordinate} is read as 0, but may never have been calculated"
            sheet.tell(f"{cause}; if 0 is wrong, {advice}")


def _unmerge(sheet: Sheet, page: Any, cells: dict[tuple[int, int], Any], inside: Range) -> None:
    """A name that is merged down a column holds for each of its rows. An amount may be for each, or for all."""
    lines = {line for line, _ in cells}
    for block in sorted(page.merged_cells.ranges, key=lambda block: block.bounds):
        value, below = cells.get(corner := (block.min_row, block.min_col)), range(block.min_row + 1, block.max_row + 1)
        if value is None or not inside.has(*corner):
            continue
        if is_number(value if isinstance(value, int | float) else str(value).strip()):
            sheet.tell(f"the cells {block.coord} are merged, and their {value} is read in the first of them only")
        elif block.min_col == block.max_col:
            cells.update({(line, block.min_col): value for line in lines.intersection(below)})


def _mention_hidden(sheet: Sheet, page: Any, places: list[tuple[int, int]]) -> None:
    from openpyxl.utils import get_column_letter

    spans = [range(column.min, column.max + 1) for column in page.column_dimensions.values() if column.hidden]
    rows = sorted({line for line, _ in places} & {line for line, row in page.row_dimensions.items() if row.hidden})
    columns = [get_column_letter(c) for c in sorted({c for _, c in places}) if any(c in span for span in spans)]
    for kind, found in ("row", rows), ("column", columns):
        if found:
            listed = ", ".join(map(str, found[:5])) + f" and {len(found) - 5} more" * (len(found) > 5)
            sheet.tell(f"hidden or filtered {kind}s are read too: {listed}. Delete them if they should not count")
