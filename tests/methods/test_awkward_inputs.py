"""Small inputs that have tripped other QAP tools, for every method. Invalid ones are in test_problem.py."""

import numpy as np
import pytest

from qaplab import Problem, solve
from tests.examples import example
from tests.methods.test_contract import METHODS

pytestmark = pytest.mark.parametrize("method", METHODS, ids=repr)
ZEROS, FIXED = np.zeros((3, 3), int), [[9, 0, 9], [9, 9, 0], [0, 9, 9]]
WIDE = np.array([[0, 50000], [50000, 0]], np.int32)


@pytest.mark.parametrize(
    ("problem", "cost", "assignments"),
    [
        (Problem([[0, 1, 0], [0] * 3, [0] * 3], [[5, 5, 5], [5, 5, 1], [5, 5, 5]]), 1, [[1, 2, 0]]),
        (Problem(WIDE, WIDE), 5_000_000_000, [[0, 1], [1, 0]]),
        (Problem(ZEROS + 1, ZEROS + 1, pinned={0: 2, 1: 1, 2: 0}), 9, [[2, 1, 0]]),
        (Problem([[0, 1], [1, 0]], coordinates=[0, 5, 6]), 2, [[1, 2], [2, 1]]),
        (Problem(ZEROS, ZEROS, linear=FIXED), 0, [[1, 2, 0]]),
        (Problem(ZEROS, ZEROS, linear=FIXED, pinned={2: 0}), 0, [[1, 2, 0]]),
        (Problem([[0]], np.zeros((5, 5)), linear=[[4, 3, 1, 2, 5]]), 1, [[2]]),
        (Problem([[0, 1], [0, 0]], [[0, 3.6], [3.4, 0]]), 3.4, [[1, 0]]),
    ],
)
def test_the_right_result(method, problem, cost, assignments):
    result = solve(problem, method, seed=0, iterations=np.int64(30))
    assert (result.cost, result.assignment.tolist() in assignments) == (cost, True)


def test_pins_out_of_order_both_hold(method):
    assignment = solve(example("general", 4, pinned={2: 0, 0: 1}), method, iterations=30).assignment
    assert (assignment[2], assignment[0]) == (0, 1)


def test_maximising_is_minimising_the_negative(method):
    base = example("general", 9)
    problems = Problem(-base.flow, base.distance), Problem(base.flow, base.distance, maximize=True)
    low, high = (solve(problem, method, seed=2, iterations=30) for problem in problems)
    assert (list(low.assignment), low.cost) == (list(high.assignment), -high.cost)
