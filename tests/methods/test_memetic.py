import pytest

import qaplab
from qaplab import Memetic, generators, solve
from qaplab.engine.solver import Solver
from tests.examples import example
from tests.methods.test_contract import outcome


@pytest.mark.parametrize("budget", [{"iterations": 60_001}, {"evaluations": 2_000_003}, {"iterations": 7}])
@pytest.mark.parametrize("kind", ["general", "ties", "floats"])
def test_workers_change_nothing(kind, budget):
    problem = example(kind, 18)
    one, two, many = (outcome(solve(problem, Memetic(), seed=5, workers=workers, **budget)) for workers in (1, 2, 40))
    assert one == two == many


@pytest.mark.parametrize("method", [Memetic(), qaplab.Auto()], ids=repr)
def test_workers_stop_at_the_same_swap_for_a_target(method):
    problem = qaplab.load("tai25a")
    one, two = (solve(problem, method, seed=2, target=problem.best_known, workers=workers) for workers in (1, 3))
    assert outcome(one) == outcome(two)
    assert one.stopped == "target"


def test_searches_are_long_where_they_pay_and_short_among_valleys():
    def patience(problem):
        search = Solver(problem, Memetic(), 0, None)
        search.begin()
        while search.runner.state.epoch.founding:
            search.advance(100)
        return search.runner.state.epoch.patience / problem.n

    assert patience(qaplab.load("tai60a")) > 3 > patience(generators.clustered(60))


def test_it_finds_a_planted_optimum_that_tabu_search_misses():
    problem = generators.planted(6, 6)
    tabu, memetic = (
        [solve(problem, method, seed=seed, iterations=300_000).gap for seed in range(4)]
        for method in (qaplab.RobustTabu(), Memetic())
    )
    assert sum(memetic) < sum(tabu)
    assert min(memetic) == 0


def test_a_large_sparse_problem_goes_to_the_sparse_kernel():
    problem = generators.regular(900)
    assert outcome(solve(problem, Memetic(), seed=1, iterations=200)) == outcome(
        solve(problem, qaplab.SparseTabu(), seed=1, iterations=200)
    )
