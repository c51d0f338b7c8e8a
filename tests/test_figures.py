from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import qaplab
from qaplab.classroom import plot


def test_a_trace_plot_shows_the_gaps_down_to_the_last_iteration():
    result = qaplab.solve(qaplab.load("tai20a"), qaplab.RobustTabu(), seed=1, iterations=500)
    x, y = result.plot().axes[0].lines[0].get_data()
    assert (x[-1], y[-1]) == (500, result.gap)


def test_a_result_draws_on_the_callers_axes():
    ax = Figure().subplots()
    assert qaplab.solve(qaplab.generators.grid(2, 3), seed=1).plot_layout(ax) is ax.figure
    assert len(ax.texts) == 6


def test_names_stay_text_in_plots():
    problem = qaplab.Problem([[0, 1], [1, 0]], coordinates=[0, 1, 5], facilities=["$x_$", "<b>"], name="$y^$")
    result = qaplab.solve(problem)
    for figure, name in (
        (result.plot(), "$y^$"),
        (result.plot_layout(), "$x_$"),
        (plot.lines({"_$z_$": [1]}, "", ""), "_$z_$"),
    ):
        assert figure.png().startswith(b"\x89PNG")  # a formula like these would not parse
        assert name in [text.get_text() for text in figure.findobj(Text)]


def test_a_layout_needs_coordinates():
    with pytest.raises(ValueError, match="coordinates"):
        qaplab.solve(qaplab.Problem(np.ones((2, 2)), np.ones((2, 2)))).plot_layout()


@pytest.mark.parametrize("sites", [[(0, 0), (1, 0), (2, 0)], [(0, 0), (0, 0), (0, 0)], [(0, 0), (0, 0), (0, 5)]])
def test_a_layout_names_its_rooms_as_text_wherever_they_lie(sites):
    rooms = ["$1_$", "B", "C"]
    problem = qaplab.Problem([[0, 1], [2, 0]], coordinates=sites, locations=rooms)
    figure = qaplab.solve(problem, qaplab.Descent(), seed=0).plot_layout()
    assert figure.png()  # as a formula, the first name would fail to draw
    assert {f"({room})" for room in rooms} == {text.get_text().split()[-1] for text in figure.axes[0].texts}


@pytest.mark.parametrize("seed", range(12))
def test_a_layouts_names_never_overlap_and_lie_on_top_of_the_lines(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 40))
    sites = [rng.random((n, 2)), rng.integers(0, 3, (n, 2)), rng.normal(size=(n, 2)) ** 5][seed % 3]
    names = [f"{'long name ' * rng.integers(3)}{i}" for i in range(n)]
    problem = qaplab.Problem(rng.integers(0, 9, (n, n)), coordinates=sites, facilities=names)
    figure = plot.layouts(problem, dict.fromkeys("ab"[: 1 + seed % 2], range(n)))
    figure.png()
    ax = figure.axes[0]
    patches = [text.get_bbox_patch() for text in ax.texts]
    assert not any(a.overlaps(b) for a, b in combinations([patch.get_window_extent() for patch in patches], 2))
    assert {patch.get_facecolor()[3] for patch in patches} == {1}
    assert min(text.zorder for text in ax.texts) > max(lines.zorder for lines in ax.collections)
