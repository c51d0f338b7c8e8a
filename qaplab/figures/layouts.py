"""Facilities at their places, joined by their flows."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import BoxStyle, FancyBboxPatch, Rectangle
from scipy.spatial import KDTree

from qaplab.figures.colours import BLUE, GREY, INK, ORANGE
from qaplab.figures.floor import MOST_NAMED, cell_size, has_keys, heaviest_flows, sites_of
from qaplab.figures.labels import PAD, Labels
from qaplab.figures.style import FONT, label, one_panel
from qaplab.problem import Problem

MOST_FLOWS = 4000  # or four for each facility
MOST_CURVED = 100  # facilities
CORRIDOR, KEY = "#ECE8DF", "#F1F1F1"
CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}


def plot_layout(
    problem: Problem, assignment: Any, ax: Axes | None = None, title: str | None = None, marked: Collection[int] = ()
) -> Figure:
    """Draw an assignment, in rooms or on keys where those fit. A curve's width shows the flow both ways."""
    if problem.coordinates is None:
        raise ValueError("a layout needs the locations' coordinates: Problem(..., coordinates=...)")
    cost = problem.cost(assignment)
    figure, ax = one_panel(ax)
    draw_plan(ax, problem, np.asarray(assignment), dict.fromkeys(marked, ORANGE))
    label(ax, title=f"cost {cost:,.10g}" if title is None else title)
    return figure


def draw_plan(
    ax: Axes, problem: Problem, assignment: np.ndarray, fills: Mapping[int, str], most_flows: int | None = None
) -> None:
    """The building, the flows and the names. A facility at location -1 has no place yet."""
    sites, placed = sites_of(problem), assignment >= 0
    points, spacing, cell = sites[assignment], _spacing(sites), cell_size(sites)
    if cell:
        (_draw_keys if has_keys(problem) else _draw_rooms)(ax, sites, np.array(cell))
    else:
        ax.plot(
            *np.delete(sites, assignment, axis=0).T,
            "o",
            color=GREY,
            fillstyle="none",
            markersize=min(9, 108 / len(sites) ** 0.5),
        )
        ax.plot(*points.T, "o", color=INK, markersize=min(5, 60 / len(sites) ** 0.5), markeredgewidth=0)
    i, j, weight = heaviest_flows(problem, max(MOST_FLOWS, 4 * problem.n) if most_flows is None else most_flows)
    drawn = placed[i] & placed[j]
    widths = (0.08 + weight[drawn]) * np.clip(130 / problem.n, min(0.8, 40 / problem.n**0.5), 7)
    _draw_flows(
        ax, points[i[drawn]], points[j[drawn]], widths, cell[1] if cell else spacing * (problem.n <= MOST_CURVED)
    )
    if problem.n <= MOST_NAMED:
        _draw_names(ax, problem, assignment, sites, cell, fills)
    # From the locations alone, so that two plans of one building are drawn to one scale.
    room = 0.62 * np.array(cell) if cell else np.maximum(0.6 * spacing, 0.1 * np.ptp(sites, axis=0).max())
    (left, bottom), (right, top) = sites.min(axis=0) - room, sites.max(axis=0) + room
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()


def _draw_rooms(ax: Axes, sites: np.ndarray, cell: np.ndarray) -> None:
    """The outer wall is what shows of dark cells under slightly smaller ones. Each room has a door below."""
    wall = 0.03 * cell.min()
    parts: list[tuple[Any, Any, dict[str, Any]]] = [
        (0, cell + 6 * wall, {"color": GREY}),
        (0, cell + 4 * wall, {"color": CORRIDOR}),
        (0, cell * (0.88, 0.74), {"facecolor": "white", "edgecolor": GREY}),
        (cell * (0.24, -0.37), (0.18 * cell[0], 2.5 * wall), {"color": CORRIDOR}),
    ]
    for shift, size, look in parts:
        for site in sites:
            ax.add_patch(
                Rectangle(site + shift - np.divide(size, 2), *size, linewidth=0.9 * ("edgecolor" in look), **look)
            )


def _draw_keys(ax: Axes, sites: np.ndarray, cell: np.ndarray) -> None:
    shape, (width, height) = BoxStyle("round", pad=0, rounding_size=0.15 * cell.min()), 0.88 * cell
    for x, y in sites - 0.44 * cell:
        for drop, colour in (0.05 * height, "#BBBBBB"), (0, KEY):
            ax.add_patch(FancyBboxPatch((x, y - drop), width, height, shape, facecolor=colour, edgecolor=GREY))


def _draw_names(
    ax: Axes, problem: Problem, assignment: np.ndarray, sites: np.ndarray, cell: Any, fills: Mapping[int, str]
) -> None:
    """Each is on an opaque patch, so that no curve crosses it out. In a wide figure its location's name goes below."""
    wide = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi > 5
    rooms = problem.locations if wide and len(sites) <= MOST_NAMED else None
    keys, texts = bool(cell) and has_keys(problem), []

    def write(location: int, words: str, colour: str, face: str, edge: str) -> None:
        box = {"boxstyle": f"round,pad={PAD}", "facecolor": face, "edgecolor": edge}
        size = FONT + 3 if keys else FONT - 1
        x, y = sites[location]
        texts.append(ax.text(x, y, words, color=colour, fontsize=size, bbox=box, **CENTRED))

    for i, (name, location) in enumerate(zip(problem.facilities or range(problem.n), assignment, strict=True)):
        words = f"{name}\n({rooms[location]})" if rooms else str(name)
        if location >= 0:
            write(location, words, INK, fills.get(i, KEY if keys else "white"), "none" if cell else GREY)
    for location in np.setdiff1d(range(len(sites)), assignment) if rooms else ():
        write(location, f"({(rooms or ())[location]})", GREY, "white", "none")
    Labels(ax, texts, cell)


def _spacing(sites: np.ndarray) -> float:
    """The typical distance from a location to the nearest other."""
    distinct = np.unique(sites, axis=0)
    return float(np.median(KDTree(distinct).query(distinct, k=2)[0][:, 1])) if len(distinct) > 1 else 1.0


def _draw_flows(ax: Axes, starts: np.ndarray, ends: np.ndarray, widths: np.ndarray, spacing: float) -> None:
    # Curves, because straight flows along one corridor would hide each other. A long one runs between two rows.
    t, along = np.linspace(0, 1, 16 if spacing else 2)[:, None, None], ends - starts
    bulge = np.minimum(0.16, 0.5 * spacing / np.maximum(np.hypot(*along.T), 1e-300))[:, None]
    curves = starts + t * along + 4 * bulge * t * (1 - t) * (along[:, ::-1] * (-1, 1))
    ax.add_collection(LineCollection(list(curves.swapaxes(0, 1)), linewidths=widths, color=BLUE, alpha=0.5, zorder=2))
