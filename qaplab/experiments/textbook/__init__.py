"""Baselines: three methods as their papers price them, in numba. They make the same moves as the library's.

Indices are unsigned and nothing is bounds-checked, so that they run as the same loops would in C.
They take plain square problems, with no pins, spare places or fixed costs.
"""

from qaplab.experiments.textbook.ants import textbook_ants
from qaplab.experiments.textbook.concentric import textbook_concentric
from qaplab.experiments.textbook.tabu import TextbookTabu

__all__ = ["TextbookTabu", "textbook_ants", "textbook_concentric"]
