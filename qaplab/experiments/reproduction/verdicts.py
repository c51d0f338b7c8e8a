"""The rules by which our runs agree with a paper. Each allows three standard errors of luck, or as rare a chance."""

import math
from typing import Any

import numpy as np

THREE_SIGMA = 0.0027
CELL_VERDICTS = "agrees", "better", "worse"


def margin_of(ours: np.ndarray) -> float:
    """Three standard errors of the mean."""
    return float(3 * ours.std(ddof=1) / math.sqrt(len(ours)))


def judge(printed: str, decimals: int, their_runs: int, ours: np.ndarray) -> dict[str, Any]:
    """Compare our values with a printed mean. Lower is better. `decimals` applies to a figure with no point."""
    rounding = 0.5 * 10.0 ** -(len(printed.partition(".")[2]) or decimals)
    margin = 3 * ours.std(ddof=1) * math.sqrt(1 / len(ours) + 1 / their_runs) + rounding
    excess = ours.mean() - float(printed)
    verdict = "agrees" if abs(excess) <= margin else "better" if excess < 0 else "worse"
    return {"runs": len(ours), "paper": float(printed), "ours": ours.mean(), "margin": margin, "verdict": verdict}


def judge_hits(theirs: int, their_runs: int, hit: np.ndarray) -> dict[str, Any]:
    """Compare two counts of hits by Fisher's exact test, which also serves where all runs hit, or none."""
    from scipy.stats import fisher_exact

    chance = fisher_exact([[theirs, their_runs - theirs], [hit.sum(), len(hit) - hit.sum()]]).pvalue
    verdict = "agrees" if chance >= THREE_SIGMA else "better" if hit.mean() > theirs / their_runs else "worse"
    return {"paper hits %": 100 * theirs / their_runs, "our hits %": 100 * hit.mean(), "hits verdict": verdict}


def judge_effect(printed: float, their_runs: int, first: np.ndarray, second: np.ndarray) -> dict[str, Any]:
    """Compare a printed difference of two columns with ours. `first` and `second` have a value for each seed.

    No paper prints a spread, so ours stands for theirs, and their runs are not taken to be paired.
    """
    ours, margin = (first - second).mean(), margin_of(first - second)
    their_margin = 3 * math.sqrt((first.var(ddof=1) + second.var(ddof=1)) / their_runs)
    same_order = ours * np.sign(printed) > margin
    if abs(ours - printed) > math.hypot(margin, their_margin):
        verdict = "fails" if not same_order else "larger" if abs(ours) > abs(printed) else "smaller"
    else:
        verdict = "paper cannot tell" if abs(printed) <= their_margin else "holds" if same_order else "unclear"
    figures = {"paper": printed, "paper margin": their_margin, "ours": ours, "margin": margin}
    return {"runs": len(first)} | figures | {"verdict": verdict}
