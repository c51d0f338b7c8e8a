import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qaplab.kernels.sparse.tournaments import NOBODY, new_trees, replay, winner
from tests.examples import seeds


@given(st.integers(1, 40), seeds)
def test_each_root_names_the_least_move_of_its_tree(moves, seed):
    rng, absent = np.random.default_rng(seed), 2
    key, rank, state = np.zeros(moves, np.int64), rng.permutation(moves), np.full(moves, absent)
    trees = new_trees(2, key, rank, state)
    for move in rng.integers(moves, size=100).tolist():
        old, state[move], key[move] = state[move], rng.integers(3), rng.integers(5)
        for tree in {int(old), int(state[move])} - {absent}:
            replay(trees, tree, move)
        for tree in range(2):
            least = min(np.flatnonzero(state == tree), key=lambda m: (key[m], rank[m]), default=NOBODY)
            assert winner(trees, tree, 1) == least
