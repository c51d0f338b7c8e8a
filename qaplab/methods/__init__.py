"""The algorithms, one to a file or folder. Begin with `descent.py`, and then `robust_tabu.py`.

A file has three parts:

- A class that holds the parameters, and whose docstring tells the algorithm in words. Its `_begin` sets up a search.
- `_State`: all that the search remembers.
- `_step`: one iteration. It returns the rule that chose its move, and how many neighbours it examined.
  `engine/loop.py` repeats it, counts, and keeps the best so far.

Methods that work on a whole problem at once are generators instead; `engine/stages.py` explains those.

`table.place` is the lessons' `p`, and `table.cost[0]` its cost. Read `is_less(run, a, b)` as `a < b`, with an
allowance for rounding. The decorators only compile. Shared structures are in `qaplab/kernels/`.
"""

from qaplab.methods.adaptive_tabu import AdaptiveTabu
from qaplab.methods.annealing import Annealing
from qaplab.methods.auto import Auto
from qaplab.methods.concentric_tabu import ConcentricTabu
from qaplab.methods.descent import Descent
from qaplab.methods.fast_ants import FastAnts
from qaplab.methods.frank_wolfe import FrankWolfe
from qaplab.methods.iterated_tabu import IteratedTabu
from qaplab.methods.lambda_exchange import LambdaExchange
from qaplab.methods.memetic import Memetic
from qaplab.methods.multilevel import Multilevel
from qaplab.methods.reactive_tabu import ReactiveTabu
from qaplab.methods.robust_tabu import RobustTabu
from qaplab.methods.sparse_annealing import SparseAnnealing
from qaplab.methods.sparse_tabu import SparseTabu
from qaplab.methods.spectral import Spectral
from qaplab.methods.variable_depth import VariableDepth

__all__ = [
    "AdaptiveTabu",
    "Annealing",
    "Auto",
    "ConcentricTabu",
    "Descent",
    "FastAnts",
    "FrankWolfe",
    "IteratedTabu",
    "LambdaExchange",
    "Memetic",
    "Multilevel",
    "ReactiveTabu",
    "RobustTabu",
    "SparseAnnealing",
    "SparseTabu",
    "Spectral",
    "VariableDepth",
]
