"""What the lessons import: pictures, widgets, exercise checks, and the functions of earlier lessons."""

import lazy_loader

# Each loads when it is first used, so that marking an answer does not wait for matplotlib and pandas.
__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__,
    submodules=["plot", "widgets"],
    submod_attrs={
        "diagrams": ["diagram"],
        "exercises": ["check"],
        "marking.overview": ["progress"],
        "moves": ["all_swaps", "best_swap", "delta", "deltas", "same_moves", "swapped", "take"],
        "studies": ["against_paper", "cells_and_effects", "gaps", "local_optima", "tally"],
    },
)
