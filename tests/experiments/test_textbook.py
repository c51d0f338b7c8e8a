import pytest
from hypothesis import given
from hypothesis import strategies as st

import qaplab
from qaplab.experiments.textbook import TextbookTabu, textbook_ants, textbook_concentric
from tests.examples import example, problems, seeds

plain_problems = problems(["ties", "symmetric"], (4, 36))


@pytest.mark.parametrize("kind", ["ties", "symmetric"])
def test_the_textbook_baseline_makes_the_same_moves(kind):
    problem = example(kind, 9)
    textbook = TextbookTabu(problem, seed=3)
    for _, p in zip(range(600), qaplab.walk(problem, qaplab.RobustTabu(), seed=3), strict=False):
        textbook.advance(1)
        assert list(textbook.place) == list(p)


@given(plain_problems, seeds, st.integers(1, 20))
def test_the_textbook_ants_end_where_ours_do(problem, seed, ants):
    assert (
        textbook_ants(problem, seed, ants) == qaplab.solve(problem, qaplab.FastAnts(), seed=seed, iterations=ants).cost
    )


@given(plain_problems, seeds, st.sampled_from([1, 3]))
def test_the_textbook_concentric_search_ends_where_ours_does(problem, seed, size):
    assert (
        textbook_concentric(problem, seed, size) == qaplab.solve(problem, qaplab.ConcentricTabu(size), seed=seed).cost
    )
