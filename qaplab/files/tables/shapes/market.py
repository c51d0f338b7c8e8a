"""Matrix Market, which SciPy reads."""

import io

import numpy as np

from qaplab.files.tables.cells.sheet import Sheet
from qaplab.files.tables.contents import Links, filled
from qaplab.files.tables.shapes.fit import CERTAIN, Fit, MisfitError
from qaplab.model.memory import require_room, require_room_for_lists


def fit(sheet: Sheet) -> Fit:
    if not sheet.is_matrix_market:
        raise MisfitError("it does not start with %%MatrixMarket" * bool(sheet.said.shape))
    return Fit(CERTAIN, "Matrix Market", lambda: _read(sheet))


def _read(sheet: Sheet) -> Links:
    from scipy.io import mminfo, mmread

    banner, *lines = filter(str.strip, sheet.text.splitlines())
    data = "\n".join([" ".join(["%%MatrixMarket", *banner.lower().split()[1:]]), *lines, ""]).encode()
    try:
        size, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(data))
        if size != columns or field == "complex" or size < 1:
            raise ValueError(f"it holds a {field} matrix of {size} by {columns}, not a real and square one")
        require_room("it", size * (layout == "array"), 60)
        require_room_for_lists("it", size, 300 * size)
        widths = {len(line.split()) for line in [line for line in lines if not line.lstrip().startswith("%")][1:]}
        if layout == "coordinate" and (entries > len(lines) or widths - {2 if field == "pattern" else 3}):
            raise ValueError(f"its lines are not the {entries} entries that its header promises")
        if field != "pattern" and any("," in line for line in lines if not line.lstrip().startswith("%")):
            raise ValueError("its numbers must have decimal points, not commas")
        matrix = mmread(io.BytesIO(data.replace(b" integer ", b" real ", b"." in data)))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise ValueError(f"{sheet.name} cannot be read as Matrix Market: {error}") from None
    if layout == "array":
        ends, amounts = np.indices(matrix.shape).reshape(2, -1).T, matrix.ravel()
    else:
        matrix.sum_duplicates()
        ends, amounts = np.column_stack([matrix.row, matrix.col]), matrix.data
    kind = f"a Matrix Market {'pattern' if field == 'pattern' else 'matrix'}" + f" ({symmetry})" * (
        symmetry != "general"
    )
    return Links(kind, [str(k + 1) for k in range(size)], size, ends, filled(amounts), range(len(ends)))
