"""Heuristics for the quadratic assignment problem."""

from qaplab import generators
from qaplab.files.solutions import read_solution
from qaplab.files.tables.reading import read_tables
from qaplab.files.writing import write_qaplib
from qaplab.instances.catalogue import catalogue
from qaplab.instances.loading import load
from qaplab.methods import (
    AdaptiveTabu,
    ConcentricTabu,
    Descent,
    FastAnts,
    IteratedTabu,
    LambdaExchange,
    Memetic,
    ReactiveTabu,
    RobustTabu,
    SparseTabu,
    VariableDepth,
)
from qaplab.problem import Problem
from qaplab.result import Result
from qaplab.solve import solve, walk

__all__ = [
    "AdaptiveTabu",
    "ConcentricTabu",
    "Descent",
    "FastAnts",
    "IteratedTabu",
    "LambdaExchange",
    "Memetic",
    "Problem",
    "ReactiveTabu",
    "Result",
    "RobustTabu",
    "SparseTabu",
    "VariableDepth",
    "catalogue",
    "generators",
    "load",
    "read_solution",
    "read_tables",
    "solve",
    "walk",
    "write_qaplib",
]
