"""From a file to the cells of its table, whatever its shape."""

from pathlib import Path

from qaplab.files.tables.cells import margins, ratings, selection, text, workbook
from qaplab.files.tables.cells.sheet import Sheet
from qaplab.files.tables.table import Options, Table


def read_cells(table: Table, role: str, options: Options) -> Sheet:
    """`role` is "flow", "distance", "coordinates" or "linear"."""
    sheet, path, title = Sheet(str(table.path), role, options, table), Path(table.path).expanduser(), table.sheet
    if not path.is_file() and "#" in sheet.name:
        book, _, named = sheet.name.rpartition("#")
        path, title = Path(book).expanduser(), title or named
    if not path.is_file():
        raise FileNotFoundError(f"there is no file {path}")
    data, inside = path.read_bytes(), selection.Range.of(sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{path} is in Excel's old format, or has a password; save it as plain xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        workbook.fill(sheet, data, title, inside)
    elif title:
        raise ValueError(f"{path} is not a workbook, so it has no sheet {title!r}")
    else:
        text.fill(sheet, data)
    if sheet.is_matrix_market:
        return sheet
    inside.crop(sheet)
    if not sheet.full:
        raise ValueError(f"{sheet.name} is empty" + f" in {table.cells}" * bool(table.cells))
    margins.trim(sheet)
    selection.pick_columns(sheet)
    ratings.translate(sheet)
    return sheet
