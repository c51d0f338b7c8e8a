"""`SparseTabu` makes the moves of `RobustTabu`, whichever index it uses."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import qaplab
from qaplab import Problem, RobustTabu, SparseTabu, generators
from qaplab.engine.solver import Solver
from qaplab.model import memory
from tests.examples import KINDS, problems, seeds

pytestmark = pytest.mark.parametrize("index", ["rows", "queues"])
tenures = st.sampled_from([None, 0, 1, (0, 6), (500, 600)])
aspirations = st.sampled_from([None, 0, 1, 40])


def assert_same_moves(problem, index, seed, iterations, **settings):
    dense, thin = (
        [p.tolist() for p in islice(qaplab.walk(problem, method, seed=seed), iterations)]
        for method in (RobustTabu(**settings), SparseTabu(**settings, index=index))
    )
    assert thin == dense


def mirrored(problem):
    return Problem(problem.distance, problem.flow, linear=None if problem.linear is None else problem.linear.T)


@given(problems([kind for kind in KINDS if kind != "floats"], (2, 14)), seeds, tenures, aspirations, st.booleans())
def test_on_every_kind_of_matrix(index, problem, seed, tenure, aspiration, mirror):
    assert_same_moves(mirrored(problem) if mirror else problem, index, seed, 120, tenure=tenure, aspiration=aspiration)


@given(seeds, tenures, aspirations, st.booleans())
def test_with_spare_locations_pins_and_bans(index, seed, tenure, aspiration, mirror):
    base = generators.planted(3, 4, seed=seed)
    base = mirrored(base) if mirror else base
    problem = Problem(base.flow[:8, :8], base.distance, pinned={3: 5}, forbidden=[(0, 0), (1, 2)])
    assert_same_moves(problem, index, seed, 150, tenure=tenure, aspiration=aspiration)


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("problem", [generators.regular(25, 4), generators.planted(4, 6)], ids=repr)
def test_amid_ties_for_long_enough_that_moves_are_aspired(index, problem, mirror):
    problem, iterations = mirrored(problem) if mirror else problem, 7 * problem.n**2
    assert_same_moves(problem, index, 1, iterations)
    with_rule, without = (
        list(islice(qaplab.walk(problem, SparseTabu(aspiration=wait, index=index), seed=1), iterations))[-1]
        for wait in (None, 0)
    )
    assert list(with_rule) != list(without)


def test_on_a_large_problem_with_decimal_weights(index):
    base = generators.regular(400)
    flow = sparse.csr_array(base.flow * np.random.default_rng(0).choice([0.1, 0.3, 2.5], (400, 400)))
    problem = Problem(flow, base.distance)
    dense, thin = (qaplab.solve(problem, m, seed=1, iterations=3000) for m in (RobustTabu(), SparseTabu(index=index)))
    assert (thin.trace.tolist(), list(thin.assignment)) == (dense.trace.tolist(), list(dense.assignment))


def test_the_work_of_an_iteration_is_linear(index):
    def work(n):
        search = Solver(generators.regular(n), SparseTabu(index=index), 0, None)
        search.begin()
        search.advance(0)
        counter = search.runner.state.index.counts if index == "queues" else search.runner.state.index.rows_priced
        counter[0] = 0
        for _ in range(100):
            search.advance(10)
        return counter[0] * (1 if index == "queues" else n) / search.status.iterations

    assert work(400) < 16 * 400
    assert work(100) < 16 * 100


def test_a_problem_past_the_free_memory_is_refused_with_its_needs(index, monkeypatch):
    problem = generators.regular(2116)
    monkeypatch.setattr(memory, "free_memory", lambda: 5e7)
    with pytest.raises(MemoryError, match=r"SparseTabu with 2,116 locations would need about 0\.[13] GB"):
        qaplab.solve(problem, SparseTabu(index=index))
