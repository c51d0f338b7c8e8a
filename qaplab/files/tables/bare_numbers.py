"""A sheet with no text in it, whose labels, if it has any, are numbers too."""

from qaplab.files.tables.cells import Row, Sheet
from qaplab.files.tables.coordinates import coordinates_grid
from qaplab.files.tables.grid import Grid, is_filled, label, rows_under, unique_labels


def numeric_grid(sheet: Sheet, rows: list[Row], role: str) -> Grid:
    """A matrix with or without a numbered border, or two columns of coordinates."""
    full = [row for row in rows if row.cells]
    head, width = full[0], max(len(row.cells) for row in full)
    margin = min(next(c for c, cell in enumerate(row.cells) if cell != "") for row in full)
    used = list(range(margin, width))
    across, down = [label(cell) for cell in head.cells[margin + 1 :]], [label(row.at(margin)) for row in full[1:]]
    distinct = "" not in across and len(set(across)) == len(across) > 1
    bordered = sorted(across) == sorted(down) or (role == "linear" and "" not in down)
    if head.at(margin) == "" and distinct and bordered and (role == "linear" or _border_is_labels(sheet, full, used)):
        return Grid("matrix", full[1:], used[1:], unique_labels(sheet, [(row, margin) for row in full[1:]]), across)
    if role == "linear":
        return Grid("matrix", full, used)
    top, body = [label(cell) for cell in head.cells[margin:]], rows_under(head, rows, len(used))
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
        return coordinates_grid(sheet, None, full, used)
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
    diagonal = any(is_filled(row.at(c)) for row, c in zip(rows, columns, strict=True))
    if diagonal and {""} in (set(below), set(above)) and set(below) != set(above):
        raise sheet.error(rows[0], "does this triangle include its diagonal? Add labels, or fill the blanks with 0")
    return Grid("matrix", rows, columns)
