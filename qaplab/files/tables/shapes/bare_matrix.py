"""A matrix with no text in it, whose labels, if it has any, are numbers too."""

from typing import Any

from qaplab.files.qaplib_format import SINGLE_ROW
from qaplab.files.tables.cells.row import Row, counts_up, is_filled, is_hollow, is_text, is_whole, label
from qaplab.files.tables.cells.sheet import Sheet
from qaplab.files.tables.contents import from_matrix
from qaplab.files.tables.shapes.fit import CERTAIN, LIKELY, POSSIBLE, Fit, MisfitError


def fit(sheet: Sheet) -> Fit:
    if any(is_text(cell) for row in sheet.full for cell in row.cells):
        raise MisfitError
    rows, columns, *labels = _block(sheet)
    if sheet.count not in (None, len(rows)):
        raise sheet.error(rows[0], f"the count above it is {sheet.count}, but this matrix has {len(rows)} rows")
    if is_hollow(rows, columns) or any(labels[:1]) or len(columns) > 3:
        certainty = CERTAIN
    else:  # two or three columns could be anything, and the first edge of a list is often 0, 1
        certainty = POSSIBLE if labels else LIKELY
        if sheet.role == "distance" and len(columns) == 3 and counts_up([row.at(columns[0]) for row in rows]):
            sheet.tell("this is read as a matrix; if it is a number, x and y, give it such a header")
    return Fit(certainty, "a matrix", lambda: from_matrix(sheet, rows, columns, *labels))


def numbered_alike(down: list[str], across: list[str]) -> bool:
    """Whether these could be the numbers of a chart's departments, of which some only send or only receive."""
    is_distinct = all(len(set(names)) == len(names) and all(map(is_whole, names)) for names in (down, across))
    return is_distinct and down != across and 2 * len(set(down) & set(across)) >= max(len(down), len(across), 3)


def rows_under(head: Row, rows: list[Row], wanted: int) -> list[Row]:
    """The rows below a header. Rows of bare commas count, if that makes as many as are wanted."""
    below = [row for row in rows if row.line > head.line and (row.cells or row.width > 1)]
    return below if len(below) == wanted else [row for row in below if row.cells]


def _block(sheet: Sheet) -> tuple[Any, ...]:
    """Its rows and columns, and any labels down and across."""
    rows, full, is_linear = sheet.rows, sheet.full, sheet.role == "linear"
    head, width = full[0], max(len(row.cells) for row in full)
    used = list(range(margin := sheet.used[0], width))
    across, down = [label(cell) for cell in head.cells[margin + 1 :]], [label(row.at(margin)) for row in full[1:]]
    distinct = "" not in across and len(set(across)) == len(across) > 1
    bordered = sorted(across) == sorted(down) or (is_linear and "" not in down)
    if head.at(margin) == "" and distinct and bordered and (is_linear or _border_is_labels(sheet, full, used)):
        return full[1:], used[1:], sheet.unique_labels([(row, margin) for row in full[1:]]), across
    if is_linear:
        return full, used
    if head.at(margin) == "" and numbered_alike(down, across) and not is_hollow(full, used):
        sheet.tell("the first row and column are taken to be labels, although they differ; if not, put 0 in the corner")
        return full[1:], used[1:], down, across
    has_extra_row = sheet.count == len(used) == len(full) - 1 and not counts_up(head.cells[margin:])
    if has_extra_row and is_hollow(full[1:], used):
        raise ValueError(f"{sheet.name} {SINGLE_ROW}")
    body = rows_under(head, rows, len(used))
    if len(body) == len(used) == len(head.cells) - margin and (
        counts_up(head.cells[margin:]) or head.words in (["0"], ["1"])
    ):
        return body, used, None, [label(cell) for cell in head.cells[margin:]]
    # A row or a column may be all blanks, so the commas must say how large the matrix is.
    written = [row for row in rows if row.cells or row.width > 1]
    for lines, columns in (written, list(range(len(written)))), (full, list(range(len(full)))), (full, used):
        n, widths = len(lines), [row.width - columns[0] for row in lines]
        rectangle = min(widths) >= n and (columns is used or max(widths) == n)
        if n == len(columns) and width <= columns[-1] + 1 and (rectangle or widths == list(range(1, n + 1))):
            _require_clear_diagonal(sheet, lines, columns)
            return lines, columns
    if odd := next((row for row in full if row.width != head.width), None):
        odd = head if sum(row.width == odd.width for row in full) > len(full) / 2 else odd
        raise sheet.error(odd, f"this row has {odd.width} cells, unlike the others in a matrix of {len(full)} rows")
    raise sheet.error(
        head,
        f"{len(full)} rows of {len(used)} numbers are not a square matrix; "
        f"a list needs a header such as from,to,amount or name,x,y, or else give {sheet.option('shape')}",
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


def _require_clear_diagonal(sheet: Sheet, rows: list[Row], columns: list[int]) -> None:
    below = [row.at(c) for i, row in enumerate(rows) for c in columns[:i]]
    above = [row.at(c) for i, row in enumerate(rows) for c in columns[i + 1 :]]
    diagonal = any(is_filled(row.at(c)) for row, c in zip(rows, columns, strict=True))
    if diagonal and {""} in (set(below), set(above)) and set(below) != set(above):
        raise sheet.error(rows[0], "does this triangle include its diagonal? Add labels, or fill the blanks with 0")
