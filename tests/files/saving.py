"""Invented tables in each shape, saved in the many ways that people and programs save them."""

import csv
import io
from itertools import permutations

import numpy as np
from openpyxl import Workbook

NAMES = {
    "words": ["Saw", "Drill", "Paint shop", "Café", "Dock 2", "Store", "Office"],
    "capitals": list("ABCDEFG"),
    "rooms": ["A1", "A2", "B1", "B2", "C1", "C2", "D1"],
    "numbers": ["101", "102", "103", "104", "105", "106", "107"],
    "keys": list("ae'-,\"z"),
}
RATINGS = {"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -1}


def flow_table(rng, shape, names):
    """Its rows, whether the first is a header, and the flows by name."""
    pairs = [pair for k, pair in enumerate(permutations(names, 2)) if rng.random() < 0.6 or k < len(names) - 1]
    flows = {pair: rng.integers(1, 90).item() + (0, 0.5)[int(rng.random() < 0.2)] for pair in pairs}
    blank = rng.choice(["", "0", "-"])
    cells = [[flows.get((a, b), blank) for b in names] for a in names]
    if shape == "matrix":
        return (
            [[rng.choice(["", "From/To"]), *names], *([a, *row] for a, row in zip(names, cells, strict=True))],
            True,
            flows,
        )
    if shape == "names last":
        return [[*names, "Name"], *([*row, a] for a, row in zip(names, cells, strict=True))], True, flows
    if shape == "remarks":
        rows = ([a, *row, rng.choice(["noisy", "needs air"])] for a, row in zip(names, cells, strict=True))
        return [["", *names, "Why"], *rows], True, flows
    if shape in ("list", "bare list"):
        head = [[["from", "to", "trips"], ["SOURCE", "TARGET", "Weight (kg)"]][rng.integers(2)]] * (shape == "list")
        return [*head, *([*pair, amount] for pair, amount in flows.items())], bool(head), flows
    if shape == "edges":
        return [["source", "target"], *map(list, flows)], True, dict.fromkeys(flows, 1)
    if shape == "pairs":
        joint = "" if len(names[0]) == 1 else " -> "
        return [["pair", "count"], *([joint.join(pair), amount] for pair, amount in flows.items())], True, flows
    letters = {frozenset(pair): rng.choice(list(RATINGS)) for pair in permutations(names, 2)}
    keep = {"chart": np.not_equal, "upper chart": np.less, "lower chart": np.greater}[shape]
    rows = [
        [a, *(letters[frozenset((a, b))] if keep(i, j) else "" for j, b in enumerate(names))]
        for i, a in enumerate(names)
    ]
    flows = {pair: value for pair in permutations(names, 2) if (value := RATINGS[letters[frozenset(pair)]])}
    return [["", *names], *rows], True, flows


def distance_table(rng, shape, names):
    """Its rows, whether the first is a header, and the distances by name."""
    points = dict(zip(names, rng.permutation(60)[: 2 * len(names)].reshape(-1, 2).tolist(), strict=True))
    apart = {(a, b): round(np.hypot(*np.subtract(points[a], points[b])).item(), 2) for a, b in permutations(names, 2)}
    if shape == "matrix":
        return [["", *names], *([a, *(apart.get((a, b), 0) for b in names)] for a in names)], True, apart
    if shape == "list":
        return [["from", "to", "distance"], *([*pair, length] for pair, length in apart.items())], True, apart
    rows = [[name, *point] for name, point in points.items()]
    if shape == "units in cells":
        rows = [[name, f"{x} m", f"{100 * y} cm" if name == names[1] else f"{y} m"] for name, x, y in rows]
    return [["Room", "X", "Y"], *[["", "m", "m"]] * (shape == "row of units"), *rows], True, apart


def dressed(rng, rows, has_head):
    """With some of: a numbering column, empty rows and columns, a title and a footnote."""
    if (
        rng.random() < 0.25
        and has_head
        and rows[1][0] != ""
        and not str(rows[1][0]).isdigit()
        and rows[0][-1] != "Name"
    ):
        rows = [[rng.choice(["No", "#", ""]), *rows[0]], *([k, *row] for k, row in enumerate(rows[1:], 1))]
    if rng.random() < 0.2:
        rows = [*rows[:2], [], *rows[2:], []]
    if rng.random() < 0.3:
        rows = [["Counted in March"], *[[]] * rng.integers(2), *rows]
    if rng.random() < 0.15:
        rows = [*rows, [], ["Invented figures"]]
    if rng.random() < 0.15:
        rows = [["", *row] if row else row for row in rows]
    width = max(map(len, rows)) * (rng.random() < 0.5)
    return [[*row, *[""] * (width - len(row))] for row in rows]


def saved(rng, rows, stem):
    """The path of a text file or a workbook with these rows."""
    delimiter = rng.choice([",", ";", "\t", "|", "xlsx"])
    if delimiter == "xlsx":
        book = Workbook()
        for row in rows:
            book.active.append([cell if isinstance(cell, int | float) else str(cell) or None for cell in row])
        book.save(path := stem.with_suffix(".xlsx"))
        return path
    if delimiter == ";":
        rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
    text, quoting = io.StringIO(), int(rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"])).writerows(rows)
    (path := stem.with_suffix(".csv")).write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return path


FLOW_SHAPES = (
    "matrix",
    "names last",
    "remarks",
    "list",
    "bare list",
    "edges",
    "pairs",
    "chart",
    "upper chart",
    "lower chart",
)
DISTANCE_SHAPES = "matrix", "list", "coordinates", "row of units", "units in cells"


def case(role, shape, seed, folder):
    """A file, and what it says by name."""
    rng = np.random.default_rng([seed, len(shape)])
    kinds = [kind for kind in NAMES if kind != "numbers" or shape in ("list", "edges", "pairs", "coordinates")]
    kind = rng.choice([kind for kind in kinds if kind != "keys" or role == "flow" and "chart" not in shape])
    rows, has_head, truth = (flow_table if role == "flow" else distance_table)(
        rng, shape, NAMES[kind][: rng.integers(3, 8)]
    )
    return saved(rng, dressed(rng, rows, has_head), folder / role), truth
