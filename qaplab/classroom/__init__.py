"""What the lessons import: pictures, widgets, exercise checks, and the functions of earlier lessons."""

from qaplab.classroom import plot, widgets
from qaplab.classroom.exercises import check
from qaplab.classroom.moves import all_swaps, best_swap, delta, deltas, same_moves, swapped, take
from qaplab.classroom.studies import against_paper, gaps, local_optima

__all__ = [
    "against_paper", "all_swaps", "best_swap", "check", "delta", "deltas", "gaps", "local_optima", "plot",
    "same_moves", "swapped", "take", "widgets",
]  # fmt: skip
