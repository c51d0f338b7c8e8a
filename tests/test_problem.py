import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from qaplab import Problem, solve

ONES = np.ones((3, 3), int)


def test_facility_i_stands_at_location_p_i():
    flow, distance = np.zeros((3, 3), int), np.full((3, 3), 5)
    flow[0, 1] = distance[1, 2] = 1
    assert Problem(flow, distance).cost([1, 2, 0]) == 1


def test_narrow_integers_do_not_wrap():
    matrix = np.array([[0, 50000], [50000, 0]], np.int32)
    assert solve(Problem(matrix, matrix)).cost == 5_000_000_000


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        lambda a: a.astype(bool),
        lambda a: a.astype(np.uint8),
        lambda a: a.astype(np.float32),
        lambda a: a.astype(object),
        lambda a: a.T.copy().T,
        pd.DataFrame,
        sparse.csr_array,
        sparse.coo_matrix,
    ],
)
def test_every_kind_of_array_gives_the_same_result(convert):
    flow, distance = np.random.default_rng(0).integers(0, 2, (2, 9, 9))
    plain, other = (solve(Problem(c(flow), c(distance)), seed=1, iterations=50) for c in (np.array, convert))
    assert (list(other.assignment), other.cost) == (list(plain.assignment), plain.cost)


def test_a_problem_cannot_be_changed_from_outside_or_inside():
    flow = ONES.copy()
    problem = Problem(flow, ONES, pinned={0: 1})
    flow[0, 0] = problem.pinned[0] = 2
    for copy in problem, pickle.loads(pickle.dumps(problem)):
        assert (copy.flow[0, 0], copy.pinned) == (1, {0: 1})
        with pytest.raises(ValueError, match="read-only"):
            copy.flow[0, 0] = 2
        with pytest.raises(AttributeError):
            copy.maximize = True


@pytest.mark.parametrize(
    ("flow", "distance", "options", "message"),
    [
        (ONES * 2**40, ONES * 2**40, {}, "too large to be exact"),
        ([[2**70]], [[1]], {}, "flow holds integers too large"),
        (ONES, np.ones((2, 2)), {}, "3 facilities but only 2 locations"),
        (ONES, [[0, 1, 1], [1, 0, np.nan], [1, 1, 0]], {}, "distance holds nan at row 1, column 2"),
        (ONES, ONES, {"linear": np.diag([0, 0, np.inf])}, "linear holds inf at row 2, column 2"),
        ([[0, "x"], [1, 0]], ONES, {}, "flow holds 'x' at row 0, column 1"),
        ([[0, 1], [1]], ONES, {}, "rows of flow differ in length"),
        (np.ones((2, 3)), ONES, {}, "flow must be square"),
        ([], ONES, {}, "flow must be a matrix"),
        (ONES, None, {}, "needs a distance matrix"),
        (ONES, ONES, {"linear": np.ones((2, 3))}, "linear must be 3 by 3"),
        (ONES, ONES, {"pinned": {0: 1, 2: 1}}, "facilities 0, 2 are both pinned to location 1"),
        (ONES, ONES, {"pinned": {0: 3}}, "pinned location must be at most 2"),
        (ONES, ONES, {"pinned": {0: 1}, "forbidden": [(0, 1)]}, "pinned to the forbidden location 1"),
        (ONES, ONES, {"forbidden": [(0, 1), (0, 2), (2, 1), (2, 2)]}, "facilities 0, 2 cannot all be placed"),
        (ONES, ONES, {"forbidden": [(1, 0), (1, 1)], "pinned": {0: 2}}, "facility 1 has no location left"),
        (ONES, ONES, {"forbidden": [0, 1]}, "pairs"),
        (ONES, ONES, {"facilities": "aab"}, "lists 'a' twice"),
        (ONES, ONES, {"facilities": ["Lab", "ICU", "Ward"], "pinned": {"Wards": 0}}, "did you mean Ward"),
        (np.broadcast_to(1, (10**6, 10**6)), ONES, {}, "16,000.0 GB of memory; the size limit is 20,000; the default"),
        (sparse.coo_array((10**9, 10**9)), ONES, {}, "the size limit is 1,000,000"),
        (sparse.coo_array(([np.inf], ([7], [9])), (2000, 2000)), ONES, {}, "flow holds inf at row 7, column 9"),
        (sparse.eye_array(2000) * 1j, ONES, {}, "not real"),
    ],
)
def test_bad_input_is_refused_with_its_cause(flow, distance, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        Problem(flow, distance, **options)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [([0, 1], "must list 3"), ([1, 2, 3], "location 3"), ([0, 0, 1], "more than once"), ([0, 1.5, 2], "whole")],
)
def test_cost_refuses_what_is_not_an_assignment(assignment, message):
    with pytest.raises(ValueError, match=message):
        Problem(ONES, ONES).cost(assignment)


def test_a_sorted_frame_keeps_its_flows_and_numbers_stay_positions():
    flow = pd.DataFrame([[0, 1, 0], [0, 0, 5], [0, 0, 0]]).loc[[2, 0, 1]]
    with pytest.warns(UserWarning, match="0 is a position, so it means '2'"):
        problem = Problem(flow, ONES, pinned={0: 0})
    assert (problem.facilities, problem.flow.tolist()) == (("2", "0", "1"), [[0, 0, 0], [0, 0, 1], [5, 0, 0]])


def test_labels_are_matched_by_name():
    flow = pd.DataFrame([[7, 0], [0, 1]], index=["a", "b"], columns=["B ", "a"])
    linear = pd.DataFrame([[1, 2], [3, 4]], index=["b", "a"], columns=["y", "x"])
    sites = pd.DataFrame({"east": [0, 3], "north": [0, 4]}, index=["x", "y"])
    problem = Problem(flow, coordinates=sites, linear=linear, pinned={"B": "x"})
    assert problem.flow.tolist() == [[0, 7], [1, 0]]
    assert problem.linear.tolist() == [[4, 3], [2, 1]]
    assert (problem.distance[0, 1], problem.pinned) == (5, {1: 0})


@pytest.mark.parametrize(
    ("best_known", "maximize", "cost", "gap"),
    [
        (200, False, 210, 5),
        (-200, False, -190, 5),
        (200, True, 190, 5),
        (0, False, 0, 0),
        (0, False, 1, None),
        (None, False, 1, None),
    ],
)
def test_a_worse_cost_has_a_positive_gap(best_known, maximize, cost, gap):
    assert Problem(ONES, ONES, best_known=best_known, maximize=maximize).gap(cost) == gap
