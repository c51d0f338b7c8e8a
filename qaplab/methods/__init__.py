"""The algorithms, one to a file."""

from qaplab.methods.adaptive_tabu import AdaptiveTabu
from qaplab.methods.concentric_tabu import ConcentricTabu
from qaplab.methods.descent import Descent
from qaplab.methods.fast_ants import FastAnts
from qaplab.methods.iterated_tabu import IteratedTabu
from qaplab.methods.lambda_exchange import LambdaExchange
from qaplab.methods.memetic import Memetic
from qaplab.methods.reactive_tabu import ReactiveTabu
from qaplab.methods.robust_tabu import RobustTabu
from qaplab.methods.sparse_tabu import SparseTabu
from qaplab.methods.variable_depth import VariableDepth

__all__ = [
    "AdaptiveTabu",
    "ConcentricTabu",
    "Descent",
    "FastAnts",
    "IteratedTabu",
    "LambdaExchange",
    "Memetic",
    "ReactiveTabu",
    "RobustTabu",
    "SparseTabu",
    "VariableDepth",
]
