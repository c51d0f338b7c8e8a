"""What the runs of a comparison show, and how surely."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from qaplab.support.validation import real_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def summarise(runs: pd.DataFrame, confidence: float = 0.95) -> pd.DataFrame:
    """For each instance and method: the mean gap with its t interval, the best, and how many reached the target.

    If some instance has no best-known value, the figures are costs instead of gaps.
    """
    from scipy import stats

    confidence, measure = real_number("confidence", confidence, 0, 1), "gap" if runs.gap.notna().all() else "cost"
    groups = runs.groupby(["instance", "method"], sort=False)
    values = groups[measure]
    half = stats.t.ppf((1 + confidence) / 2, values.size() - 1) * values.sem()
    best = values.min() if measure == "gap" else values.max().where(groups.maximize.first(), values.min())
    columns = {
        "runs": values.size(),
        f"mean {measure}": values.mean(),
        "low": values.mean() - half,
        "high": values.mean() + half,
    }
    return pd.DataFrame(columns | {"best": best, "reached": groups.reached.sum()})


def rank_test(runs: pd.DataFrame) -> pd.DataFrame:
    """Rank the methods within each instance and seed, and test each against the leader.

    `p` is from Wilcoxon's signed-rank test on those ranks, multiplied by the number of pairs of
    methods (Bonferroni), since the leader was picked by the same data. A small p says that the
    method is worse *on these instances*. Instance and seed pairs that lack a method are left out.
    """
    from scipy import stats

    losses = runs.assign(loss=runs.cost.where(~runs.maximize, -runs.cost))
    ranks = losses.pivot(index=["instance", "seed"], columns="method", values="loss").dropna().rank(axis=1)
    if ranks.shape[1] < 2 or ranks.empty:
        raise ValueError("a rank test needs at least two methods, run with the same instances and seeds")
    means, pairs = ranks.mean().sort_values(kind="stable"), ranks.shape[1] * (ranks.shape[1] - 1) // 2

    def p_value(method: str) -> float:
        behind = ranks[method] - ranks[means.index[0]]
        return min(1.0, pairs * stats.wilcoxon(behind[behind != 0]).pvalue) if behind.any() else 1.0

    return pd.DataFrame({"mean rank": means, "p": [np.nan, *map(p_value, means.index[1:])]})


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
