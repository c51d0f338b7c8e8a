"""Facilities at their places, joined by their flows."""

from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from qaplab.figures.style import BLUE, FONT, GREY, INK, ORANGE, label, one_panel
from qaplab.problem import Problem

MOST_NAMED = 60
MOST_FLOWS = 4000
CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}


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
    spacing = _spacing(sites)
    _draw_flows(ax, problem.flow, points, spacing)
    ax.plot(*np.delete(sites, assignment, axis=0).T, "o", color=GREY, fillstyle="none", markersize=9)
    if problem.n > MOST_NAMED:
        ax.plot(*points.T, "o", color=INK, markersize=min(5, 60 / problem.n**0.5))
    else:
        wide = ax.get_position().width * figure.get_figwidth() > 5
        for i, (name, (x, y)) in enumerate(zip(problem.facilities or range(problem.n), points, strict=True)):
            # Not quite opaque, so that a curve that passes under a name is not taken to end there.
            face = to_rgba(ORANGE if i in marked else "white", 0.8)
            box = {"boxstyle": "round,pad=0.3", "facecolor": face, "edgecolor": GREY}
            ax.text(x, y, str(name), fontsize=FONT - (1 if wide else 3), bbox=box, **CENTRED)
        if wide and problem.locations and len(sites) <= MOST_NAMED:
            for name, site in zip(problem.locations, sites, strict=True):
                ax.annotate(name, site, (0, -16), textcoords="offset points", color=INK, size=FONT - 3, **CENTRED)
    # From the locations alone, so that two plans of one building are drawn to one scale.
    room = np.maximum(0.6 * spacing, 0.08 * np.ptp(sites, axis=0))
    (left, bottom), (right, top) = sites.min(axis=0) - room, sites.max(axis=0) + room
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()
    label(ax, title=f"cost {cost:,.10g}" if title is None else title)
    return figure


def _spacing(sites: np.ndarray) -> float:
    """The typical distance from a location to the nearest other."""
    distinct = np.unique(sites, axis=0)
    return float(np.median(KDTree(distinct).query(distinct, k=2)[0][:, 1])) if len(distinct) > 1 else 1.0


def _draw_flows(ax: Axes, flow: np.ndarray, points: np.ndarray, spacing: float) -> None:
    both_ways = np.triu(np.abs(flow) + np.abs(flow.T), 1)
    i, j = np.nonzero(both_ways)
    drawn = np.argsort(both_ways[i, j], kind="stable")[-MOST_FLOWS:]
    i, j = i[drawn], j[drawn]
    if len(drawn) == 0:
        return
    weight = both_ways[i, j] / both_ways.max()
    # Curves, because straight flows along one corridor would hide each other. A long one runs between two rows.
    t = np.linspace(0, 1, 16)[:, None, None]
    along = points[j] - points[i]
    bulge = np.minimum(0.16, 0.5 * spacing / np.maximum(np.hypot(*along.T), 1e-300))[:, None]
    curves = points[i] + t * along + 4 * bulge * t * (1 - t) * (along[:, ::-1] * (-1, 1))
    widths = (0.08 + weight) * min(7, 130 / len(points))
    ax.add_collection(LineCollection(list(curves.swapaxes(0, 1)), linewidths=widths, color=BLUE, alpha=0.5))
