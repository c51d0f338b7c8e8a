"""The algorithms, one to a file or folder. `variable_depth.py` is the shortest.

Every file has the same three parts:

- A class that holds the parameters, and whose docstring tells the algorithm in words.
- `_State`: all that the search remembers, set up by the class's `_begin`, which also says what `observe` shows.
- The compiled loop. It takes a few `steps` and returns, so that Python can watch the clock. `run` has
  the counters and the best so far: `may_go_on` tests the budget, `offer` keeps a new best, and
  `is_less` compares two costs with an allowance for rounding.

Methods that start from the whole problem's shape work in stages instead; `stages.py` explains those.

`place[i]` is the location of facility i, the lessons' `p[i]`. Shared structures are in `qaplab/kernels/`.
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
