"""Each step's rule and memory, checked against what can be worked out from the step before."""

from itertools import islice, pairwise

import numpy as np
import pytest

import qaplab
from qaplab import Problem, observe
from tests import naive
from tests.examples import example
from tests.methods.test_contract import METHODS


def pairs_of_steps(problem, method, count, seed=1):
    return list(pairwise(islice(observe(problem, method, seed=seed), count + 1)))


def constrained():
    base = example("general", 10)
    return Problem(base.flow[:8, :8], base.distance, pinned={1: 4}, forbidden=[(0, 0)], maximize=True)


@pytest.mark.parametrize("method", METHODS, ids=repr)
def test_watching_changes_no_move_and_speaks_in_the_users_terms(method):
    problem = constrained()
    steps = pairs_of_steps(problem, method, 60)
    assert (steps[0][0].iteration, steps[0][0].rule, steps[0][0].moved) == (0, "start", ())
    for (before, step), p in zip(steps, islice(qaplab.walk(problem, method, seed=1), 60), strict=True):
        assert list(step.assignment) == list(p)
        assert step.moved == tuple(np.flatnonzero(before.assignment != p))
        assert (step.cost, step.iteration) == (problem.cost(p), before.iteration + 1)
        assert step.rule not in ("", "start")
    result = qaplab.solve(problem, method, seed=1, iterations=step.iteration)
    assert (list(step.best), step.best_cost, step.evaluations) == (
        list(result.assignment),
        result.cost,
        result.evaluations,
    )


def test_a_problem_with_no_moves_has_only_its_start():
    assert [step.rule for step in observe(Problem([[1]], [[2]]), qaplab.RobustTabu())] == ["start"]


@pytest.mark.parametrize("method", [qaplab.RobustTabu, qaplab.SparseTabu])
def test_the_rules_of_robust_tabu(method):
    seen = set()
    for n, tenure, aspiration, seed in [(4, 50, 0, 0), (8, 5, 90, 0), *((12, 30, 0, seed) for seed in range(8))]:
        problem = example("general", n)
        for before, step in pairs_of_steps(problem, method(tenure, aspiration), 150, seed):
            p, barred, changes = before.assignment, before.memory["barred"], naive.deltas(problem, before.assignment)
            free = [swap for swap in changes if not (barred[swap[0], p[swap[1]]] and barred[swap[1], p[swap[0]]])]
            if step.moved not in free:
                assert step.rule == ("aspiration" if step.cost < before.best_cost else "all tabu")
            elif step.rule != "overdue":
                assert (step.rule, step.moved) == ("best allowed", min(free, key=changes.get))
            assert [step.memory["barred"][i, p[i]] for i in step.moved] == [tenure, tenure]
            seen.add(step.rule)
    assert seen == {"best allowed", "aspiration", "all tabu", "overdue"}


def test_dense_and_sparse_tabu_tell_one_story_about_a_constrained_problem():
    methods = qaplab.RobustTabu(6, 40), qaplab.SparseTabu(6, 40), qaplab.SparseTabu(6, 40, "queues")
    runs = [pairs_of_steps(constrained(), method, 200) for method in methods]
    stories = [[(step.rule, step.memory["barred"].tolist()) for _, step in run] for run in runs]
    assert stories[0] == stories[1] == stories[2]
    for before, step in runs[0]:
        assert step.memory["barred"].shape == (8, 10)
        assert all(step.memory["barred"][i, before.assignment[i]] == 6 for i in step.moved)


def test_the_rules_of_iterated_tabu():
    problem, seen = example("general", 10), set()
    steps = pairs_of_steps(problem, qaplab.IteratedTabu(8, length=40, randomisation=0.2, intensification=1), 600)
    for before, step in steps:
        if step.memory["mutations"] == before.memory["mutations"]:
            record = step.cost < problem.cost(before.memory["search_best"])
            expected = (
                ("aspiration" if record else "pardon") if before.memory["barred_swaps"][step.moved] else "best allowed"
            )
            assert step.rule == expected or (step.rule == "descent" and step.cost < before.cost)
            seen.add(step.rule)
    assert seen >= {"best allowed", "pardon", "descent"}
    assert step.memory["mutations"] > 5


def test_reactive_tabu_shows_its_tenure_and_its_escapes():
    steps = [step for _, step in pairs_of_steps(example("general", 5), qaplab.ReactiveTabu(repeats=1, chaos=0), 200)]
    assert max(step.memory["tenure"] for step in steps) > steps[0].memory["tenure"] == 1
    assert all((step.rule == "escape") == (step.evaluations - last.evaluations == 1) for last, step in pairwise(steps))
    assert "escape" in {step.rule for step in steps}


@pytest.mark.parametrize("method", [qaplab.VariableDepth(5), qaplab.AdaptiveTabu(5, tenure=2)], ids=repr)
def test_a_chain_leads_to_the_next_assignment(method):
    for before, step in pairs_of_steps(example("general", 12, pinned={0: 3}), method, 30):
        p, (traveller, *partners) = before.assignment, step.memory["chain"]
        for partner in partners[: step.memory["kept"]]:
            p = naive.swapped(p, traveller, partner)
        assert (list(p), len(partners)) == (list(step.assignment), 4)
        assert step.rule == ("lowest point" if step.moved else "no gain")
        if "resting" in step.memory:
            assert (before.memory["resting"][traveller], step.memory["resting"][traveller]) == (0, 2)


def test_a_barred_pair_rests_nobody():
    for before, step in pairs_of_steps(example("general", 12), qaplab.AdaptiveTabu(2, bars="pair"), 30):
        opening = tuple(step.memory["chain"])
        assert (before.memory["barred_swaps"][opening], step.memory["barred_swaps"][opening]) == (0, 12)
        assert not step.memory["resting"].any()


def test_each_member_of_a_ring_is_one_swap_from_its_parent():
    steps = pairs_of_steps(example("general", 12), qaplab.ConcentricTabu(3), 100)
    for before, step in steps:
        members, rings, parents = (step.memory[name] for name in ("members", "rings", "parents"))
        assert list((members != before.assignment).sum(axis=1)) == list(rings)
        assert np.all((members[1:] != members[parents[1:]]).sum(axis=1) == 2)
        assert np.bincount(rings).max() <= 3
        assert (step.rule == "new best") == (step.best_cost < before.best_cost)
    assert (step.rule, rings[-1] >= 8, np.bincount(rings)[-1]) == ("finished", True, 3)


def test_the_trace_follows_from_the_rule():
    seen, rows = set(), np.arange(7)
    for before, step in pairs_of_steps(example("general", 7), qaplab.FastAnts(40), 200):
        assert (step.rule == "new best") == (step.best_cost < before.best_cost)
        assert (step.rule == "rebuilt the best") == (list(step.memory["built"]) == list(before.best) == list(step.best))
        trace = (
            before.memory["trace"].copy() if step.rule == "followed the trace" else np.full((7, 7), step.memory["r"])
        )
        trace[rows, step.assignment] += step.memory["r"]
        trace[rows, step.best] += 40
        assert np.array_equal(trace, step.memory["trace"])
        seen.add(step.rule)
    assert len(seen) == 3


def test_an_ants_swaps_lead_downhill_from_what_it_built_to_its_result():
    problem = example("general", 7)
    for _, step in pairs_of_steps(problem, qaplab.FastAnts(), 30):
        p = step.memory["built"].copy()
        for swap in step.memory["swaps"]:
            cost, p[swap] = problem.cost(p), p[swap[::-1]]
            assert problem.cost(p) < cost
        assert np.array_equal(p, step.assignment)
        assert sorted(step.memory["order"]) == list(range(7))


def test_the_population_fills_with_assignments():
    problem = constrained()
    population = pairs_of_steps(problem, qaplab.Memetic(population=4), 150)[-1][1].memory["population"]
    assert population.shape == (4, 8)
    assert all(naive.is_allowed(problem, p) for p in population)


def test_annealing_takes_its_temperatures_from_the_problems_units_and_not_from_its_bans():
    def hottest(problem):
        steps = pairs_of_steps(problem, qaplab.Annealing(), 1500)
        assert all(bool(step.moved) == (step.rule != "refused") for _, step in steps)
        return max(step.memory["temperature"] for _, step in steps)

    base = example("symmetric", 10)
    plain = hottest(base)
    assert hottest(Problem(base.flow / 10, base.distance * 1000)) == pytest.approx(100 * plain)
    assert plain / 2 < hottest(Problem(base.flow, base.distance, forbidden=[(i, i) for i in range(10)])) < 2 * plain
