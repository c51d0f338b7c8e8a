"""Heuristics for the quadratic assignment problem."""

from qaplab import generators
from qaplab.engine.steps import Step
from qaplab.exact import lower_bound, prove
from qaplab.files.solutions import read_solution
from qaplab.files.tables.reading import read_tables
from qaplab.files.tables.table import Table
from qaplab.files.writing import write_qaplib
from qaplab.instances.catalogue import catalogue
from qaplab.instances.loading import load
from qaplab.methods import (
    AdaptiveTabu,
    Annealing,
    Auto,
    ConcentricTabu,
    Descent,
    FastAnts,
    FrankWolfe,
    IteratedTabu,
    LambdaExchange,
    Memetic,
    Multilevel,
    ReactiveTabu,
    RobustTabu,
    SparseAnnealing,
    SparseTabu,
    Spectral,
    VariableDepth,
)
from qaplab.methods.heuristic import heuristic
from qaplab.problem import Problem
from qaplab.result import Result
from qaplab.solve import observe, solve, walk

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
    "Problem",
    "ReactiveTabu",
    "Result",
    "RobustTabu",
    "SparseAnnealing",
    "SparseTabu",
    "Spectral",
    "Step",
    "Table",
    "VariableDepth",
    "catalogue",
    "generators",
    "heuristic",
    "load",
    "lower_bound",
    "observe",
    "prove",
    "read_solution",
    "read_tables",
    "solve",
    "walk",
    "write_qaplib",
]
