"""The cells and the columns that the user has asked for."""

import math
from typing import NamedTuple

from qaplab.files.tables.cells.row import Row, label
from qaplab.files.tables.cells.sheet import Sheet
from qaplab.model.labels import key, suggestion


class Range(NamedTuple):
    """Its edges, counted from 1."""

    left: int = 1
    top: int = 1
    right: float = math.inf
    bottom: float = math.inf

    @classmethod
    def of(cls, sheet: Sheet) -> "Range":
        if sheet.said.cells is None:
            return cls()
        from openpyxl.utils import range_boundaries

        try:
            edges = range_boundaries(str(sheet.said.cells).strip())
        except ValueError:
            raise ValueError(f"{sheet.name}: {sheet.said.cells!r} is not a range of cells, such as B3:F8") from None
        return cls(**{name: edge for name, edge in zip(cls._fields, edges, strict=True) if edge})

    def has(self, line: int, column: int) -> bool:
        return self.top <= line <= self.bottom and self.left <= column <= self.right

    def crop(self, sheet: Sheet) -> None:
        """Keep only what is inside."""
        if self != Range():
            sheet.rows = [row for row in sheet.rows if self.top <= row.line <= self.bottom]
            widest = max((row.width for row in sheet.rows), default=0)
            sheet.keep_columns(
                range(
                    self.left - 1, int(min(self.right, widest + len(sheet.rows)) if self.right < math.inf else widest)
                )
            )
            sheet.left_out.append(f"all but the cells {sheet.said.cells}")


def pick_columns(sheet: Sheet) -> None:
    """Keep only those that the user has named, in their order."""
    if (wanted := sheet.said.columns) is None:
        return
    top, names = sheet.full[0], wanted.split(",") if isinstance(wanted, str) else wanted
    columns = [_column(sheet, top, str(name).strip()) for name in names]
    if len(set(columns)) < len(columns) or not columns:
        raise ValueError(f"{sheet.name}: name each column once, not {wanted!r}")
    if others := [
        str(sheet.origin(c) + 1) if sheet.head is None else repr(top.at(c)) for c in sheet.used if c not in columns
    ]:
        sheet.left_out.append(f"the column{'s' * (len(others) > 1)} {', '.join(others)}")
    sheet.keep_columns(columns)


def _column(sheet: Sheet, top: Row, name: str) -> int:
    from openpyxl.utils import get_column_letter

    used = sheet.used
    for spelling in (
        {c: key(top.at(c)) for c in used if sheet.head},
        {c: str(sheet.origin(c) + 1) for c in used},
        {c: get_column_letter(sheet.origin(c) + 1) for c in used},
    ):
        if found := [c for c in used if spelling.get(c) in (name, key(name))]:
            return found[0]
    headings = [label(cell) for cell in top.words] if sheet.head else []
    hint = suggestion(name, headings) or f"; it has {', '.join(headings) or f'{len(used)} columns and no headings'}"
    raise ValueError(f"{sheet.name} has no column {name!r}{hint}")
