"""Problems that are kept without their matrices."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse

import qaplab
from qaplab import Problem, generators, solve
from qaplab.cli import main
from qaplab.experiments.comparison import _digest
from qaplab.model.distances import METRICS


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("whole", [True, False])
def test_it_is_the_same_problem_as_its_matrices(metric, whole):
    rng = np.random.default_rng(0)
    points = rng.integers(-50, 50, (1200, 3)) / (1 if whole else 7)
    flow = sparse.coo_array((rng.integers(-9, 9, 5000), rng.integers(0, 1100, (2, 5000))), (1100, 1100))
    lean = Problem(flow, coordinates=points.astype(int) if whole else points, metric=metric)
    p = rng.permutation(1200)[:1100]
    cost, digest = lean.cost(p), _digest(lean)
    full = Problem(lean.flow, lean.distance)
    assert np.array_equal(lean.flow, flow.toarray()) and not lean.distance.flags.writeable
    assert (type(cost), digest) == (type(full.cost(p)), _digest(full))
    assert cost == pytest.approx(full.cost(p), rel=1e-12) == pickle.loads(pickle.dumps(lean)).cost(p)
    assert len(pickle.dumps(lean)) < 200_000


def test_a_pickle_that_holds_the_matrices_opens():
    problem, older = qaplab.load("tai12a"), object.__new__(Problem)
    state = {name: value for name, value in vars(problem).items() if name not in ("_flow", "_distance")}
    older.__setstate__(state | {"flow": problem.flow, "distance": problem.distance})
    assert older.cost(range(12)) == problem.cost(range(12))


def test_solving_and_drawing_take_memory_in_proportion():
    solve(generators.mesh(20, 20)).plot_layout()
    tracemalloc.start()
    result = solve(generators.mesh(100, 100), seed=1)
    result.plot_layout()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.gap == 0
    assert peak < 80e6  # a matrix of bytes would be more


def test_what_needs_a_matrix_is_refused_with_the_way_out():
    problem = generators.mesh(200, 200)
    with pytest.raises(ValueError, match="RobustTabu with 40,000 locations .* the default method needs no such"):
        solve(problem, qaplab.RobustTabu())
    with pytest.raises(ValueError, match="the full distance matrix of a problem with 40,000 locations"):
        _ = problem.distance
    assert _digest(problem) != _digest(generators.mesh(200, 200, seed=1))


def test_the_command_reads_a_long_list_of_flows_on_many_sites(tmp_path, capsys):
    flows, sites = tmp_path / "flows.csv", tmp_path / "sites.csv"
    flows.write_text("from,to,trips\n" + "".join(f"T{k},T{k + 1},2\n" for k in range(20_999)))
    sites.write_text("name,x,y\n" + "".join(f"S{k},{k % 150},{k // 150}\n" for k in range(22_500)))
    command = ["solve", "--flow", str(flows), "--coordinates", str(sites), "--pin", "T5=S7", "--iterations", "9"]
    assert main(command) == 0
    assert "T5 → S7\n" in capsys.readouterr().out
