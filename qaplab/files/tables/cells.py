"""The cells of a CSV, TSV or xlsx file, with where each came from."""

import csv
import io
import math
import re
import warnings
from pathlib import Path
from typing import Any, NamedTuple

from qaplab.files.text import decode
from qaplab.support.labels import key

_BLANKS = {"", "-", "–", "—"}
_GROUPED = r"\d{1,3}(?:[{marks}]\d{3})+"
_SPACES = " '’\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
_NUMBER_LIKE = re.compile(rf"[+-]?[.,]?\d(?:[\d.,]|[{_SPACES}](?=\d{{3}}(?!\d)))*(?:[eE][+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
Cell = str | int | float


class Row(NamedTuple):
    """Blank cells are "", and those at the end are dropped; `width` still counts them."""

    line: int
    cells: list[Cell]
    width: int

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number in some country's spelling."""
    return not isinstance(cell, str) or bool(_NUMBER_LIKE.fullmatch(cell))


def is_text(cell: Cell) -> bool:
    """Whether a cell is neither blank nor a number."""
    return cell != "" and not is_number(cell)


class Sheet:
    """The rows of one file. `source` is a path, or `book.xlsx#Sheet`; `role` picks a sheet if that does not."""

    def __init__(self, source: str | Path, role: str, encoding: str | None, decimal: str | None) -> None:
        self.name, self._decimal, self._delimiter = str(source), decimal, ""
        path, sheet = Path(source).expanduser(), ""
        if not path.is_file() and "#" in self.name:
            book, _, sheet = self.name.rpartition("#")
            path = Path(book).expanduser()
        if not path.is_file():
            raise FileNotFoundError(f"there is no file {path}")
        data = path.read_bytes()
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise ValueError(f"{path} is in Excel's old format, or has a password; save it as plain xlsx or CSV")
        raw = self._workbook(data, sheet, role) if data.startswith(b"PK\x03\x04") else self._text(data, encoding)
        self.rows = [_tidy(line, cells) for line, cells in raw]
        if not any(row.cells for row in self.rows):
            raise ValueError(f"{self.name} is empty")

    def error(self, row: Row, cause: str, column: int | None = None) -> ValueError:
        """An error that names the place."""
        return ValueError(f"{self.name}, line {row.line}{'' if column is None else f', column {column + 1}'}: {cause}")

    def tell(self, message: str) -> None:
        """Say how something was read."""
        warnings.warn(f"{self.name}: {message}", stacklevel=2)

    def numbers(self, rows: list[Row], columns: range | list[int]) -> list[list[int | float | None]]:
        """These cells as numbers, None where blank. One decimal mark holds for them all."""
        places = [(row, column) for row in rows for column in columns if column < len(row.cells)]
        mark = self._decimal or self._decimal_mark(places)
        return [[self._number(row, column, mark) for column in columns] for row in rows]

    def _decimal_mark(self, places: list[tuple[Row, int]]) -> str:
        doubtful = None
        for row, column in places:
            cell = row.cells[column]
            if isinstance(cell, str) and is_number(cell) and (marks := re.findall("[.,]", cell)):
                if not _EITHER_WAY.fullmatch(cell):
                    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")
                doubtful = doubtful or (row, column, marks[0])
        if doubtful is None:
            return "."
        row, column, mark = doubtful
        if self._delimiter != "," and mark != ("," if self._delimiter == ";" else "."):
            cause = (
                f"{row.cells[column]} could be a decimal or thousands; give the decimal mark with the option decimal"
            )
            raise self.error(row, cause, column)
        return "," if self._delimiter == ";" else "."

    def _number(self, row: Row, column: int, mark: str) -> int | float | None:
        cell = row.at(column)
        if not isinstance(cell, str):
            return cell
        if cell.isascii() and cell.isdigit():
            return int(cell)
        if cell == "":
            return None
        groups = _SPACES + ".,".replace(mark, "")
        whole = rf"(?:{_GROUPED.replace('{marks}', groups)}|\d*)"
        if not is_number(cell):
            raise self.error(row, f"{cell[:40]!r} is not a number", column)
        if not re.fullmatch(rf"[+-]?{whole}(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?", cell):
            raise self.error(row, f"{cell} is not a number where the decimal mark is {mark!r}", column)
        plain = re.sub(f"[{groups}]", "", cell).replace(mark, ".")
        if not math.isfinite(float(plain)):
            raise self.error(row, f"{cell} is too large", column)
        return int(plain) if plain.lstrip("+-").isdigit() else float(plain)

    def _text(self, data: bytes, encoding: str | None) -> list[tuple[int, list[Any]]]:
        text = decode(data, self.name, encoding, guess=True)
        if "\0" in text:
            raise ValueError(f"{self.name} is not a text file or an xlsx workbook")
        lines = list(io.StringIO(text, newline=None))
        if declared := re.fullmatch(r'"?sep=(.)"?\n', lines[0] if lines else ""):
            lines[0], self._delimiter = "\n", declared[1]
        else:
            bare = [re.sub(r'"[^"]*"', "x", line).strip(" \n") for line in lines[:200] if line.strip()]
            self._delimiter = next((d for d in "\t;|," if 2 * sum(d in line for line in bare) > len(bare)), "")
            self._delimiter = self._delimiter or next((d for d in "\t;|," if any(d in line for line in bare[-1:])), " ")
        if self._delimiter == " ":
            lines = [line.strip() + "\n" for line in lines]
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True)
        try:
            return [(reader.line_num, cells) for cells in reader]
        except csv.Error as error:
            raise ValueError(f"{self.name}, line {reader.line_num}: {error}") from None

    def _workbook(self, data: bytes, wanted: str, role: str) -> list[tuple[int, list[Any]]]:
        from openpyxl import load_workbook

        def contents(data_only: bool) -> dict[str, list[tuple[int, list[Any]]]]:
            sheets = {}
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=data_only).worksheets:
                sheet.reset_dimensions()  # a file may claim any size
                # A formula whose saved result is an empty text has that type, and no value.
                cells = (
                    [c.value if c.value is not None or c.data_type != "str" else "" for c in row] for row in sheet.rows
                )
                rows = enumerate(cells, 1)
                sheets[sheet.title] = [(line, list(row)) for line, row in rows if any(cell is not None for cell in row)]
            return sheets

        try:
            with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
                values, formulas = contents(True), contents(False)
        except Exception as error:  # openpyxl raises whatever its zip and XML parsers do
            raise ValueError(f"{self.name} is not a readable xlsx workbook: {error}") from None
        titles = [title for title in formulas if formulas[title]]
        chosen = [title for title in titles if (key(title) == key(wanted) if wanted else key(title).startswith(role))]
        if not titles:
            return []
        if len(chosen) != 1 and (wanted or len(titles) > 1):
            raise ValueError(f"{self.name} has the sheets {', '.join(titles)}; choose one, as in book.xlsx#{titles[0]}")
        title = (chosen or titles)[0]
        results = dict(values[title])
        for line, row in formulas[title]:
            for column, cell in enumerate(row):
                if cell is not None and (line not in results or results[line][column] is None):
                    cause = "this formula has no saved value; open the file in a spreadsheet and save it"
                    raise self.error(Row(line, [], 0), cause, column)
        return values[title]


def _tidy(line: int, raw: list[Any]) -> Row:
    cells: list[Cell] = []
    for cell in raw:
        if isinstance(cell, bool) or not isinstance(cell, int | float):
            cell = "" if cell is None else str(cell).strip().strip("\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}")
            if is_number(signed := cell.replace("\N{MINUS SIGN}", "-")):
                cell = signed
        cells.append("" if cell in _BLANKS else cell)
    while cells and cells[-1] == "":
        cells.pop()
    return Row(line, cells, len(raw))
