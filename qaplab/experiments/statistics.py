"""What the runs of a comparison show, and how surely."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from qaplab.model.validation import real_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ROUNDING = 1e-9  # a gap this small, in per cent, is a hit


def summarise(runs: pd.DataFrame, confidence: float = 0.95) -> pd.DataFrame:
    """For each instance and method: the mean gap with its interval, the best, and how many reached the target.

    The interval is Student's, unless a run has a gap of 0 or that interval would reach below 0.
    Then it is a lopsided one that allows for misses not yet seen. If no run missed, it is 0 to 0:
    such runs cannot say how bad a miss would be. If some instance has no best-known value, the
    figures are costs instead of gaps.
    """
    confidence, measure = real_number("confidence", confidence, 0, 1), "gap" if runs.gap.notna().all() else "cost"
    groups = runs.groupby(["instance", "method"], sort=False)
    values = groups[measure]
    interval = _gap_interval if measure == "gap" else _t_interval
    low, high = np.reshape([interval(sample.to_numpy(float), confidence) for _, sample in values], (-1, 2)).T
    best = values.min() if measure == "gap" else values.max().where(groups.maximize.first(), values.min())
    columns = {"runs": values.size(), f"mean {measure}": values.mean(), "low": low, "high": high}
    return pd.DataFrame(columns | {"best": best, "reached": groups.reached.sum()})


def _t_interval(values: np.ndarray, confidence: float) -> tuple[float, float]:
    from scipy import stats

    if len(values) < 2:
        return np.nan, np.nan
    reach = stats.t.ppf((1 + confidence) / 2, len(values) - 1) * values.std(ddof=1) / np.sqrt(len(values))
    return values.mean() - reach, values.mean() + reach


def _gap_interval(gaps: np.ndarray, confidence: float) -> tuple[float, float]:
    """Near the floor, Fay and Feuer's (1997) gamma interval, whose upper end adds one more miss as bad as the worst."""
    from scipy import stats

    if gaps.min() < -ROUNDING:  # the best known was beaten, so 0 is no floor
        return _t_interval(gaps, confidence)
    gaps = np.where(gaps > ROUNDING, gaps, 0)
    low, high = _t_interval(gaps, confidence)
    if np.isnan(low) or not gaps.any() or (low >= 0 and gaps.all()):
        return low, high
    mean, variance, miss = gaps.mean(), gaps.var(ddof=1) / len(gaps), gaps.max() / len(gaps)
    tail = stats.norm.sf(stats.t.ppf((1 + confidence) / 2, len(gaps) - 1))  # Student's allowance for few runs

    def gamma(mean: float, variance: float) -> Any:
        return stats.gamma(mean**2 / variance, scale=variance / mean)

    return gamma(mean, variance).ppf(tail), gamma(mean + miss, variance + miss**2).isf(tail)


def rank_test(runs: pd.DataFrame) -> pd.DataFrame:
    """Rank the methods within each instance and seed, and test each against the leader.

    `p` is the exact chance of so large a difference in mean rank, if the two methods were as likely
    to hold each other's ranks; with two methods, that is the sign test. It is multiplied by the
    number of pairs of methods (Bonferroni), since the leader was picked by the same data. A small p
    says that the method is worse *on these instances*. Instance and seed pairs that lack a method
    are left out.
    """
    losses = runs.assign(loss=runs.cost.where(~runs.maximize, -runs.cost))
    ranks = losses.pivot(index=["instance", "seed"], columns="method", values="loss").dropna().rank(axis=1)
    if ranks.shape[1] < 2 or ranks.empty:
        raise ValueError("a rank test needs at least two methods, run with the same instances and seeds")
    means, pairs = ranks.mean().sort_values(kind="stable"), ranks.shape[1] * (ranks.shape[1] - 1) // 2
    leader, *rivals = means.index
    # Tied ranks end in a half, so twice a difference is whole.
    chances = [_sign_flip_chance((2 * (ranks[rival] - ranks[leader])).to_numpy(np.int64)) for rival in rivals]
    return pd.DataFrame({"mean rank": means, "p": [np.nan, *(min(1.0, pairs * chance) for chance in chances)]})


def _sign_flip_chance(differences: np.ndarray) -> float:
    """The share of all ways to sign these whole numbers in which their sum is at least as far from 0."""
    sizes = np.abs(differences)
    chances = np.zeros(sizes.sum() + 1)  # of each total of the positive ones
    chances[0], top = 1.0, 0
    for size in sizes[sizes > 0]:
        top += size
        chances[size : top + 1] += chances[: top + 1 - size].copy()
        chances[: top + 1] /= 2
    lesser_side = (sizes.sum() - abs(differences.sum())) // 2
    return min(1.0, 2 * chances[: lesser_side + 1].sum())


def plot_time_to_target(runs: pd.DataFrame, by: str = "seconds") -> "Figure":
    """The share of the runs that had reached the target by each moment, from `compare(..., target_gap=...)`.

    `by` is "seconds", "evaluations" or "iterations". A run that never reached it holds its curve below 100 %.
    """
    from qaplab.figures.style import label, legend, looks, new_figure

    if by not in ("seconds", "evaluations", "iterations"):
        raise ValueError(f"by must be 'seconds', 'evaluations' or 'iterations', not {by!r}")
    if runs[by].isna().any():
        raise ValueError(f"{runs.method[runs[by].isna()].iloc[0]} does not count its {by}; plot by seconds")
    instances, methods = runs.instance.unique(), runs.method.unique()
    columns = min(len(instances), 3)
    rows = -(-len(instances) // columns)
    figure, axes = new_figure(columns, height=3.6 * rows, rows=rows, sharey=True)
    for ax, instance in zip(axes, instances, strict=False):
        here = runs[runs.instance == instance]
        spent = here[by].to_numpy(float)
        first, last = (spent[spent > 0].min() / 1.5, spent.max()) if spent.any() else (0.1, 1)
        for method, look in zip(methods, looks(methods), strict=True):
            mine = (here.method == method).to_numpy()
            times = np.sort(np.maximum(spent[mine & here.reached.to_numpy()], first))
            shares = 100 * np.array([*range(len(times) + 1), len(times)]) / max(mine.sum(), 1)
            ax.step([first, *times, last], shares, where="post", label=method, linewidth=2, **look)
        ax.set(xscale="log", ylim=(-3, 103))
        label(ax, by, "runs at the target (%)" if ax in axes[::columns] else "", instance)
    for ax in axes[len(instances) :]:
        ax.set_axis_off()
    legend(figure, axes[0].lines, loc="outside upper center", ncols=min(len(methods), 3))
    return figure
