"""A three-way merge, cell by cell: the learner's notebook, the edition that it began as, and today's."""

import re
import uuid
from collections import Counter, defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher

from qaplab.classroom.course.editions import Json, cell_digest

NOTE = "*An update changed the cell above. Your own version of it follows; delete whichever you do not need.*"


def merge(mine: Json, old: dict[str, str], lesson: Json) -> tuple[Json, Counter[str]]:
    """The notebook, and a count of what happened to its cells. `old` has each cell's digest by its id."""
    new, counts = {cell["id"]: cell for cell in lesson["cells"]}, Counter[str]()
    identified, versions = list(_identified(mine["cells"], old)), dict[str, list[Json]]()
    own = dict(identified)
    for name, cell in new.items():
        versions[name], outcome = _versions(own.get(name), old.get(name), cell)
        counts.update(outcome)

    below: dict[str, list[Json]] = defaultdict(list)  # what the learner added or moved, by the lesson's cell above it
    above, unmoved = "", _in_common(list(old), [name for name, _ in identified])
    for name, cell in identified:
        if name in new and name in unmoved:
            above = name
        elif name in new:
            below[above] += versions.pop(name)
        elif name and cell_digest(cell["source"]) == old[name]:
            counts["removed"] += 1
        else:
            below[above].append(cell)
            counts["of yours kept"] += 1

    cells = below[""] + [cell for name in versions for cell in versions[name] + below[name]]
    for starter in (cell for cell in new.values() if "exercise" in cell["metadata"].get("tags", [])):
        _put_above_its_answers(starter, cells)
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


def _in_common(before: list[str], after: list[str]) -> set[str]:
    blocks = SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks()
    return {name for start, _, size in blocks for name in before[start : start + size]}


def _put_above_its_answers(starter: Json, cells: list[Json]) -> None:
    """An answer that was split off, or pasted elsewhere, must still run last."""
    if starter in cells:
        first = next(k for k, cell in enumerate(cells) if cell == starter or _functions(cell) & _functions(starter))
        cells.insert(first, cells.pop(cells.index(starter)))


def _functions(cell: Json) -> set[str]:
    code = "".join(cell["source"]) if cell.get("cell_type") == "code" else ""
    return set(re.findall(r"^def (\w+)", code, re.MULTILINE))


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
