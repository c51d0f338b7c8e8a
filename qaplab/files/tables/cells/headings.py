"""What a table's first row says about it."""

from qaplab.files.tables.cells.row import first_word, label
from qaplab.files.tables.cells.sheet import Sheet
from qaplab.support.labels import key

_ENDS = (
    {"from", "source", "origin", "src", "start", "von", "de", "first"},
    {"to", "target", "destination", "dest", "dst", "end", "nach", "à", "vers", "second"},
)


def named_ends(sheet: Sheet) -> list[int]:
    """The columns that the header calls from and to, if it has both and is not a matrix's."""
    head, used = sheet.head, sheet.used
    if head is None or repeats_its_names(sheet):
        return []
    ends = [next((c for c in used if first_word(head.at(c)) in names), None) for names in _ENDS]
    return [] if None in ends else [c for c in ends if c is not None]


def repeats_its_names(sheet: Sheet) -> bool:
    """Whether the first row has a name from the first column, as a matrix's header has."""
    (top, *body), (first, *others) = sheet.full, sheet.used
    across = {key(label(top.at(c))) for c in others if top.at(c) != ""}
    return any(key(label(row.at(first))) in across for row in body)
