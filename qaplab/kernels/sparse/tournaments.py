"""Priority queues as complete binary trees (Marín and Cordero, 1995), which Paul uses.

Each move is a leaf, and never changes its place. Each inner node names the winner of its two
children, so the root names the least move. Several trees share the leaves: a move plays only in
the tree of its state.
"""

from typing import NamedTuple

import numpy as np

from qaplab.kernels.jit import as_index, by_reference, inline_kernel, kernel

NOBODY = -1


@by_reference
class Trees(NamedTuple):
    """The least key wins, and then the least rank. Node 1 is the root, and node k has the children 2k and 2k + 1."""

    winners: np.ndarray  # tree, inner node: a move's number plus one, so that fresh zeros are an empty tree
    key: np.ndarray  # of each move
    rank: np.ndarray
    state: np.ndarray


def new_trees(count: int, key: np.ndarray, rank: np.ndarray, state: np.ndarray) -> Trees:
    """Empty trees. The nodes that are never used take no memory."""
    return Trees(np.zeros((count, len(key)), np.int32), key, rank, state)


@inline_kernel
def winner(trees: Trees, tree: int, node: int) -> int:
    """The least move under a node, or `NOBODY`."""
    move = node - len(trees.key)
    if move < 0:
        return as_index(trees.winners[tree, node]) - 1
    return move if trees.state[move] == tree else NOBODY


@kernel
def replay(trees: Trees, tree: int, move: int) -> None:
    """After a move has joined, left or changed its key, play its matches again, as far up as they change."""
    key, rank, node = trees.key, trees.rank, move + len(trees.key)
    best = winner(trees, tree, node)
    while node > 1:
        rival = winner(trees, tree, node ^ 1)
        if best == NOBODY or (rival != NOBODY and (key[rival], rank[rival]) < (key[best], rank[best])):
            best = rival
        node //= 2
        if trees.winners[tree, node] == best + 1 and best != move:
            return
        trees.winners[tree, node] = best + 1
