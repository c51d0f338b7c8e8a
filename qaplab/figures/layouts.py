"""Facilities at their places, joined by their flows."""

from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from qaplab.figures.style import BLUE, FONT, GREY, INK, ORANGE, label, one_panel
from qaplab.problem import Problem

MOST_NAMED = 60
MOST_FLOWS = 4000


def plot_layout(
    problem: Problem, assignment: Any, ax: Axes | None = None, title: str | None = None, marked: Collection[int] = ()
) -> Figure:
    """Draw an assignment. A curve's width shows the flow both ways; empty locations are rings."""
    if problem.coordinates is None:
        raise ValueError("a layout needs the locations' coordinates: Problem(..., coordinates=...)")
    cost = problem.cost(assignment)
    figure, ax = one_panel(ax)
    sites = np.column_stack([problem.coordinates, np.zeros(len(problem.coordinates))])[:, :2]
    points = sites[np.asarray(assignment)]
    _draw_flows(ax, problem.flow, points)
    ax.plot(*np.delete(sites, assignment, axis=0).T, "o", color=GREY, fillstyle="none", markersize=9)
    if problem.n > MOST_NAMED:
        ax.plot(*points.T, "o", color=INK, markersize=min(5, 60 / problem.n**0.5))
    else:
        size = FONT - 1 if ax.get_position().width * figure.get_figwidth() > 5 else FONT - 3
        for i, (name, (x, y)) in enumerate(zip(problem.facilities or range(problem.n), points, strict=True)):
            box = {"boxstyle": "round,pad=0.3", "facecolor": ORANGE if i in marked else "white", "edgecolor": GREY}
            ax.text(x, y, str(name), ha="center", va="center", fontsize=size, bbox=box, parse_math=False)
    ax.update_datalim(sites)
    ax.margins(0.1)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    label(ax, title=f"cost {cost:,.10g}" if title is None else title)
    return figure


def _draw_flows(ax: Axes, flow: np.ndarray, points: np.ndarray) -> None:
    both_ways = np.triu(np.abs(flow) + np.abs(flow.T), 1)
    i, j = np.nonzero(both_ways)
    drawn = np.argsort(both_ways[i, j], kind="stable")[-MOST_FLOWS:]
    i, j = i[drawn], j[drawn]
    if len(drawn) == 0:
        return
    weight = both_ways[i, j] / both_ways.max()
    # Curves, because straight flows along one corridor would hide each other.
    t = np.linspace(0, 1, 12)[:, None, None]
    along = points[j] - points[i]
    curves = points[i] + t * along + 0.4 * t * (1 - t) * (along[:, ::-1] * (-1, 1))
    widths = (0.08 + weight) * min(7, 130 / len(points))
    ax.add_collection(LineCollection(list(curves.swapaxes(0, 1)), linewidths=widths, color=BLUE, alpha=0.5))
