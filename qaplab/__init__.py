"""Heuristics for the quadratic assignment problem."""

from qaplab.data import generators
from qaplab.data.catalogue import catalogue
from qaplab.data.loading import load
from qaplab.methods import Descent, RobustTabu
from qaplab.problem import Problem
from qaplab.result import Result
from qaplab.solve import solve, walk

__all__ = ["Descent", "Problem", "Result", "RobustTabu", "catalogue", "generators", "load", "solve", "walk"]
