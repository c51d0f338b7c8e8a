"""One frame of a recording as a picture, for pages that cannot play it."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch

from qaplab.classroom.recording.panels import SHADES, ZERO, Panel
from qaplab.figures.colours import BLUE, GREY, INK, ORANGE, RED, ROLE_COLOURS
from qaplab.figures.floor import sites_of
from qaplab.figures.layouts import draw_plan
from qaplab.figures.style import DPI, Picture, legend
from qaplab.problem import Problem

SMALL = 10  # points, or 14 px
PLAIN: dict[str, Any] = {"parse_math": False, "fontsize": SMALL}


def still(problem: Problem, recording: Mapping[str, Any], frame: int) -> Picture:
    """Under the frame's sentence, the main panel, and the others two by two. A plan needs the whole width."""
    main = recording["panels"][recording["main"]]
    others = [panel for panel in recording["panels"] if panel is not main and panel["kind"] != "plan"]
    rows = [[main], *(others[k : k + 2] for k in range(0, len(others), 2))]
    heights = [3.5] + [2.7 if any(panel["kind"] != "chart" for panel in row) else 2.2 for row in rows[1:]]
    figure = Picture(figsize=(9, 0.6 + sum(heights)), dpi=DPI, layout="constrained")
    words = textwrap.fill(recording["notice"] or recording["sentences"][frame], 105)
    figure.suptitle(words, x=0.01, ha="left", fontsize=SMALL + 1, parse_math=False)
    for row, strip in zip(rows, figure.subfigures(len(rows), squeeze=False, height_ratios=heights).flat, strict=True):
        for panel, ax in zip(row, strip.subplots(1, len(row), squeeze=False).flat, strict=True):
            if panel["kind"] == "plan":
                _plan(ax, panel, frame, problem)
            else:
                {"chart": _chart, "ranking": _ranking, "heat": _heat}[panel["kind"]](ax, panel, frame)
            title = panel["title"] if isinstance(panel["title"], str) else panel["title"][frame]
            ax.set_title(title, loc="left", fontsize=SMALL + 1, parse_math=False)
            ax.tick_params(labelsize=SMALL)
            ax.set_xlabel(panel.get("x", ""), **PLAIN)
            ax.set_ylabel(panel.get("y", ""), **PLAIN)
    return figure


def _plan(ax: Axes, panel: Panel, frame: int, problem: Problem) -> None:
    places, sites = np.zeros(problem.n, int), sites_of(problem)
    for moves in panel["moves"][: frame + 1]:
        places[moves[::2]] = moves[1::2]
    roles = list(zip(panel["marks"][frame] if panel["marks"] else (), ROLE_COLOURS.values(), strict=False))
    fills = {facility: colour for facilities, colour in reversed(roles) for facility in facilities}
    draw_plan(ax, problem, places, fills, len(panel["flows"]))
    for location, chance in enumerate(panel["weights"] and panel["weights"][frame] or ()):
        if chance >= 0 and location not in places:
            x, y = sites[location]
            cover = {"facecolor": "white", "edgecolor": "none"}  # over the room's name
            ax.text(x, y, f" {chance or '<1'} % ", ha="center", va="center", color=BLUE, bbox=cover, zorder=9, **PLAIN)
    for a, b, role, _label in panel["links"][frame] if panel["links"] else ():
        look = {"barred": (RED, "--"), "tried": (GREY, ":")}.get(role, (ORANGE, "-"))
        bow = f"arc3,rad={-panel['cell'][1] / np.hypot(*(sites[a] - sites[b])) if panel['cell'] else 0}"
        ax.add_patch(
            FancyArrowPatch(
                sites[a], sites[b], arrowstyle="-", connectionstyle=bow, color=look[0], ls=look[1], lw=2, zorder=2.2
            )
        )


def _chart(ax: Axes, panel: Panel, frame: int) -> None:
    scene = panel["scenes"][panel["scene"][frame] if panel["scene"] else 0]
    for layer in scene["layers"]:
        x, y, mark = np.array(layer["x"]), np.array(layer["y"]), layer["mark"]
        points = np.ones(max(len(x), len(y)), bool)
        shown = points & (np.array(layer.get("since", 0)) <= frame) & (frame <= np.array(layer.get("until", frame)))
        drawn, width = points if layer.get("preview") else shown, 0.75 * layer["size"]
        look: dict[str, Any] = {
            "color": layer["colour"] or INK,
            "alpha": layer.get("opacity", 1),
            "label": layer["label"],
        }
        line: dict[str, Any] = look | {"lw": width, "ls": "--" if layer.get("dashed") else "-"}
        if mark == "line":
            ax.plot(x[drawn], y[drawn], **line)
        elif mark in ("dots", "stars"):
            ax.plot(
                x[drawn], y[drawn], "o" if mark == "dots" else "*", ms=width if mark == "dots" else 11, mew=0, **look
            )
        elif mark in ("area", "band"):
            ax.fill_between(x[drawn], y[drawn], np.array(layer.get("y2", 0 * x))[drawn], lw=0, **look)
        elif mark == "links":
            ends = (
                [start[drawn], np.array(layer[end])[drawn], np.nan * start[drawn]]
                for start, end in ((x, "x2"), (y, "y2"))
            )
            ax.plot(*(np.ravel(axis, "F") for axis in ends), **line)
        elif layer.get("stripes"):
            for middle in x if mark == "rules" else y:
                (ax.axvspan if mark == "rules" else ax.axhspan)(middle - 0.5, middle + 0.5, lw=0, **look)
        elif mark == "rules":
            ax.vlines(x[drawn], *scene["box"][2:], **line)
        elif mark == "levels":
            ax.hlines(y[drawn], *scene["box"][:2], **line)
        else:
            for radius in x[drawn]:
                ax.add_patch(Circle((0, 0), radius, fill=False, **line))
        if layer.get("cursor") and shown.any():
            ax.plot(x[shown][-1], y[shown][-1], "o", color=INK)
    if panel["scale"] == "root":
        ax.set_xscale(
            "function",
            functions=(lambda value: np.sign(value) * np.abs(value) ** 0.5, lambda root: root * np.abs(root)),
        )
        ax.set_xticks([0, 2, 5, 10, 20, 50, 100, 200])
    else:
        ax.set_xscale(panel["scale"])
    if panel["scale"] == "linear":
        ax.locator_params("x", integer=True, nbins=7)
    ax.set(xlim=scene["box"][:2], ylim=scene["box"][2:])
    ax.spines[["top", "right"]].set_visible(False)
    if any(layer["label"] for layer in scene["layers"]):
        legend(ax, loc="best", ncols=2, prop={"size": SMALL})
    if not panel["x"]:
        ax.set_aspect("equal")
        ax.set_axis_off()


def _ranking(ax: Axes, panel: Panel, frame: int) -> None:
    rows = panel["rows"][frame]
    figures, zero, reach = (0.6, 0.7, 0.08) if panel["signed"] else (0.45, 0.48, 0.42)
    for k, (label, share, value, note, role, *colour) in enumerate(rows):
        look: dict[str, Any] = PLAIN | {"va": "center", "color": GREY if "barred" in role else INK}
        ax.text(0.01, k, label, **look)
        ax.text(figures, k, value, ha="right", **look)
        ax.text(0.99, k, note, ha="right", **look)
        ax.barh(k, share * reach, 0.5, zero, color=(colour[0] or INK) if colour else BLUE if share < 0 else RED)
        if "barred" in role:
            ax.plot([0.01, figures], [k, k], color=RED, lw=0.8)
        if "chosen" in role:
            ax.axhspan(k - 0.45, k + 0.45, color=ORANGE, alpha=0.25, lw=0, zorder=0)
    ax.set(xlim=(0, 1), ylim=(max(len(rows), 5) - 0.5, -0.5))
    ax.set_axis_off()


def _heat(ax: Axes, panel: Panel, frame: int) -> None:
    table = panel["table"][frame]
    shades = np.frombuffer(panel["tables"][table].encode(), np.int8).reshape(-1, panel["columns"]) - ZERO
    ax.imshow(shades, "RdBu_r" if panel["signed"] else "Blues", vmin=-SHADES * panel["signed"], vmax=SHADES)
    rows = range(0, len(shades), 1 if len(shades) <= 12 else 5)
    ax.set_yticks(rows, [panel["names"][row] for row in rows], parse_math=False)
    ax.set_xticks([])
    if panel["ringed"]:
        ax.plot(panel["ringed"][table], range(len(shades)), "o", color=RED, fillstyle="none", ms=120 / len(shades))
