"""A list: from, to and an amount on each row."""

from qaplab.files.tables.cells.headings import named_ends, repeats_its_names
from qaplab.files.tables.cells.numbers import numbers
from qaplab.files.tables.cells.row import Row, counts_up, first_word, is_filled, is_number, is_text, is_whole, label
from qaplab.files.tables.cells.sheet import Sheet
from qaplab.files.tables.contents import Links, from_list
from qaplab.files.tables.shapes.fit import CERTAIN, LIKELY, POSSIBLE, Fit, MisfitError
from qaplab.support.labels import key

_AMOUNTS = {"amount", "flow", "trips", "weight", "count", "distance", "value", "cost"}
_WHAT = "a list of from, to and amount"


def fit(sheet: Sheet) -> Fit:
    full, used, head = sheet.full, sheet.used, sheet.head
    is_said = sheet.said.shape == "list" or (sheet.said.columns is not None and sheet.role == "flow")
    if (ends := named_ends(sheet)) and head and len(used) > 2 and not (sheet.said.columns and len(used) == 3):
        return Fit(CERTAIN, _WHAT, lambda: _read(sheet, full[1:], ends, _amounts(sheet, head, ends)))
    if len(used) != 3:
        raise MisfitError("it has neither three columns nor the headings from and to")
    body, is_plain_head = full[1:] or full, head is not None and not repeats_its_names(sheet)
    if is_plain_head and (is_said or ends or first_word(full[0].at(used[2])) in _AMOUNTS):
        certainty, rows = CERTAIN, full[1:]
    elif 2 * sum(is_text(row.at(used[1])) for row in body) > len(body) or _has_letters(full, used):
        names = {key(label(row.at(used[0]))) for row in full[1:]}
        has_head = (
            is_text(full[0].at(used[2])) and key(full[0].at(used[0])) not in names and not repeats_its_names(sheet)
        )
        certainty, rows = CERTAIN, full[has_head:]
    else:
        rows = full[is_plain_head:]
        certainty = CERTAIN if sheet.said.shape else _of_numbered_nodes(sheet, rows, used)
    return Fit(certainty, _WHAT, lambda: _read(sheet, rows, used[:2], used[2], certainty))


def _has_letters(rows: list[Row], used: list[int]) -> bool:
    """Keys may be digits and dashes too."""
    is_list = all(len(row.symbol(c)) == 1 for row in rows for c in used[:2]) and all(
        is_number(row.at(used[2])) for row in rows
    )
    return is_list and any(is_text(row.at(used[1])) for row in rows) and any(is_text(row.at(used[0])) for row in rows)


def _of_numbered_nodes(sheet: Sheet, rows: list[Row], used: list[int]) -> int:
    pairs = [(label(row.at(used[0])), label(row.at(used[1]))) for row in rows]
    if not all(is_whole(end) for pair in pairs for end in pair) or not all(row.at(used[2]) != "" for row in rows):
        raise MisfitError("its first two columns are neither names nor the numbers of nodes")
    loops = sum(first == second for first, second in pairs)
    is_hollow = len(rows) == 3 and not any(is_filled(row.at(c)) for row, c in zip(rows, used, strict=True))
    if is_hollow or (loops and len(rows) < 4) or len({end for pair in pairs for end in pair}) == 2 * len(pairs) > 2:
        raise MisfitError("its rows do not join up as edges do")
    if sheet.role == "distance" and not sheet.options.graph and counts_up([first for first, _ in pairs]):
        raise MisfitError("its first column counts its rows")
    return CERTAIN if sheet.options.graph and len(rows) != 3 else LIKELY if len(rows) > 3 else POSSIBLE


def _amounts(sheet: Sheet, head: Row, ends: list[int]) -> int:
    rows, others = sheet.full[1:], [c for c in sheet.used if c not in ends]
    amounts = others if len(others) == 1 else [c for c in others if any(is_number(row.at(c)) for row in rows)]
    if len(amounts) > 1:
        amounts = [c for c in amounts if not (c < min(ends) and counts_up([row.at(c) for row in rows]))]
    if len(amounts) != 1:
        listed = " and ".join(repr(head.at(c)) for c in amounts) or "none"
        cause = f"a from-to list needs one column of amounts, but it has {listed}; give {sheet.option('columns')}"
        raise sheet.error(head, cause)
    sheet.left_out += [f"the column {head.at(c)!r}" for c in others if c not in amounts]
    return amounts[0]


def _read(sheet: Sheet, rows: list[Row], ends: list[int], amounts: int, certainty: int = CERTAIN) -> Links:
    if not rows:
        raise sheet.error(sheet.full[0], "a from-to list needs rows below its header")
    if certainty < CERTAIN and sheet.count is None:
        sheet.tell(
            f"its first two columns are taken to be the numbers of nodes; to be sure, give {sheet.option('shape')}"
        )
    labels, head = sheet.labels([(row, c) for row in rows for c in ends]), sheet.full[0]
    values = numbers(sheet, rows, [amounts], None if head is rows[0] else head)
    return from_list(sheet, "a list of ratings" if sheet.scale else "a from-to list", rows, labels, values)
