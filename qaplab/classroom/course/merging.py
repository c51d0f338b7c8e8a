"""A three-way merge, cell by cell: the learner's notebook, the edition that it began as, and today's."""

import uuid
from collections import Counter, defaultdict
from collections.abc import Iterator

from qaplab.classroom.course.editions import Json, cell_digest

NOTE = "*An update changed the cell above. Your own version of it follows; delete whichever you do not need.*"


def merge(mine: Json, old: dict[str, str], lesson: Json) -> tuple[Json, Counter[str]]:
    """The notebook, and a count of what happened to its cells. `old` has each cell's digest by its id."""
    new, counts = {cell["id"]: cell for cell in lesson["cells"]}, Counter[str]()
    kept: dict[str, Json] = {}
    added: dict[str | None, list[Json]] = defaultdict(list)  # the learner's cells, by the lesson's cell above them
    above = None
    for name, cell in _identified(mine["cells"], old):
        if name in new:
            kept[above := name] = cell
        elif name and cell_digest(cell["source"]) == old[name]:
            counts["removed"] += 1
        else:
            added[above].append(cell)
            counts["of yours kept"] += 1

    cells = list(added[None])
    for name, cell in new.items():
        versions, outcome = _versions(kept.get(name), old.get(name), cell)
        cells += versions + added[name]
        counts.update(outcome)
    metadata = mine["metadata"] | {key: value for key, value in lesson["metadata"].items() if key != "kernelspec"}
    return lesson | {"metadata": lesson["metadata"] | metadata, "cells": list(_with_unique_ids(cells))}, counts


def _identified(cells: list[Json], old: dict[str, str]) -> Iterator[tuple[str, Json]]:
    """Each cell with its id in the old edition, or "". Cutting and pasting changes an id, so the text counts too."""
    unclaimed, ids = dict(old), {cell.get("id") for cell in cells}
    for cell in cells:
        same_text = (name for name in unclaimed if name not in ids and old[name] == cell_digest(cell["source"]))
        name = cell["id"] if cell.get("id") in unclaimed else next(same_text, "")
        unclaimed.pop(name, None)
        yield name, cell


def _versions(mine: Json | None, old: str | None, new: Json) -> tuple[list[Json], list[str]]:
    """What stands in the place of one of the lesson's cells, and what to call that."""
    if mine is None:  # if it is the same as before, then the learner has deleted it
        return ([], []) if old == cell_digest(new["source"]) else ([new], ["new"])
    own, todays = cell_digest(mine["source"]), cell_digest(new["source"])
    if todays in (old, own):
        in_place = mine | {"id": new["id"], "metadata": mine.get("metadata", {}) | new["metadata"]}
        return [in_place], ["of yours kept"] * (own != todays)
    if own == old:
        return [new], ["changed"]
    note = {"cell_type": "markdown", "metadata": {"slideshow": {"slide_type": "skip"}}, "source": [NOTE]}
    return [new, note, mine], ["changed by both of us (yours follows ours)"]


def _with_unique_ids(cells: list[Json]) -> Iterator[Json]:
    used = set()
    for cell in cells:
        name = cell["id"] if "id" in cell and cell["id"] not in used else uuid.uuid4().hex[:8]
        used.add(name)
        yield cell | {"id": name}
