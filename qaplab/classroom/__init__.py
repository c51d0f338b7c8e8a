"""What the lessons import: pictures, widgets, exercise checks, and the functions of earlier lessons."""

from qaplab.classroom import plot, widgets
from qaplab.classroom.diagrams import diagram
from qaplab.classroom.exercises import check
from qaplab.classroom.marking.overview import progress
from qaplab.classroom.moves import all_swaps, best_swap, delta, deltas, same_moves, swapped, take
from qaplab.classroom.studies import against_paper, cells_and_effects, gaps, local_optima, tally

__all__ = [
    "against_paper", "all_swaps", "best_swap", "cells_and_effects", "check", "delta", "deltas", "diagram",
    "gaps", "local_optima", "plot", "progress", "same_moves", "swapped", "take", "tally", "widgets",
]  # fmt: skip
