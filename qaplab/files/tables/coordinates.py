"""A sheet of locations with their coordinates."""

from qaplab.files.tables.cells import Row, Sheet, is_number, is_text
from qaplab.files.tables.grid import Grid, first_word, unique_labels

AXES = {"x", "y", "z", "east", "north", "south", "west", "easting", "northing"}
DEGREES = {"lat", "latitude", "lon", "lng", "long", "longitude"}


def coordinates_grid(sheet: Sheet, head: Row | None, rows: list[Row], used: list[int]) -> Grid:
    """The columns that are axes, and the one that holds names, if there is one."""
    words = {c: first_word(head.at(c)) if head else "" for c in used}
    if head and set(words.values()) & DEGREES:
        raise sheet.error(
            head, "degrees of latitude and longitude are not distances; give x and y, or a distance matrix"
        )
    if not rows:
        raise ValueError(f"{sheet.name} has no coordinates")
    axes = sorted({words[c]: c for c in reversed(used) if words[c] in AXES}.values(), key=words.__getitem__)
    names = next((c for c in used if c not in axes), None) if axes else used[0]
    for c in used:
        if head and axes and c not in (*axes, names) and any(is_number(row.at(c)) for row in rows):
            sheet.tell(f"the column {head.at(c)!r} is not taken to be a coordinate")
    if not axes:
        if not any(is_text(row.at(used[0])) for row in rows):
            names = None
            if len(used) > 2:
                raise sheet.error(rows[0], "is the first column a name or a coordinate? Add a header such as name,x,y")
        axes = [c for c in used if c != names]
    return Grid(
        "coordinates", rows, axes, None if names is None else unique_labels(sheet, [(row, names) for row in rows])
    )
