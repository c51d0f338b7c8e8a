"""The algorithms, one to a file."""

from qaplab.methods.descent import Descent
from qaplab.methods.robust_tabu import RobustTabu

__all__ = ["Descent", "RobustTabu"]
