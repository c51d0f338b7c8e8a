"""How steeply the cost rises round a local optimum, which says how hot an annealing must be."""

import math

from qaplab.kernels.basics.jit import kernel
from qaplab.kernels.basics.run import Run, is_less
from qaplab.kernels.dense.table import MoveTable, delta


@kernel
def walls(table: MoveTable, run: Run, real: int, penalty: float) -> tuple[float, float]:
    """The root mean square of the uphill deltas, and the geometric mean of each facility's least; or zeros."""
    squares = logs = 0.0
    rises = facilities = 0
    for i in range(real):
        least = math.inf
        for j in range(len(table.place)):
            rise = float(delta(table, i, j))
            if is_less(run, 0, rise) and rise < penalty / 2:  # a forbidden place is no wall to climb
                squares, rises, least = squares + rise * rise, rises + 1, min(least, rise)
        if least < math.inf:
            logs, facilities = logs + math.log(least), facilities + 1
    return (math.sqrt(squares / rises), math.exp(logs / facilities)) if rises else (0.0, 0.0)
