"""The nodes that are still open, and the workers who close them.

A worker takes the node with the least bound and searches below it for a while, depth first. Then it
hands back the nodes on its path. So the least bound keeps rising, and no worker runs out of nodes
before the end. This is Allouche and others' (2015) hybrid best-first search.
"""

import heapq
import itertools
import threading
from functools import partial
from typing import Any

import numpy as np

from qaplab.engine.workers import Workers
from qaplab.exact.classic import gilmore_lawler
from qaplab.exact.nodes import Saved, bytes_per_depth, restore, root, save
from qaplab.exact.symmetry import symmetries
from qaplab.exact.terms import TIE, Terms
from qaplab.exact.tree import Tree, explore, new_tree

SUM_ERROR = 2.0**-50  # of a cost in floats, as a share of its terms' sizes
ROUND = 30_000_000  # a worker's pairs of placements: about 20 ms
PATH_BYTES = 500_000_000  # on a large problem a path ends early, and its last node only sweeps
WAITING_BYTES = 250_000_000  # beyond this, workers keep their paths


def has_room(terms: Terms) -> bool:
    """Whether the root is small enough to be worked on."""
    return bytes_per_depth(terms) <= PATH_BYTES / 4


class Frontier:
    """A search for a plan that beats `best`.

    Attributes:
        best: a cost and its assignment, in the user's terms.
        bound: on the scale of `terms`, for the plans that may beat it. True even if a round is interrupted.
        gains: the cost of each new best.
    """

    def __init__(self, terms: Terms, best: tuple[Any, np.ndarray], workers: int) -> None:
        self.terms, self.best, self.bound, self.gains = terms, best, gilmore_lawler(terms), list[Any]()
        self._workers, self._lock, self._order = Workers(workers), threading.Lock(), itertools.count()
        depths = min(terms.real + 1, PATH_BYTES // bytes_per_depth(terms))
        automorphisms = symmetries(terms.flows, terms.linear), symmetries(terms.distances, terms.linear.T)
        self._trees = [new_tree(terms, depths, automorphisms) for _ in range(self._workers.size)]
        self._waiting: list[tuple[float, int, Saved]] = []
        self._bytes = 0
        self._put(self.bound, root(terms, self.bound))
        explore(self._trees[0], 0)  # compiles

    @property
    def nodes(self) -> int:
        """How many have been made."""
        return sum(int(tree.status.nodes) for tree in self._trees)

    @property
    def is_closed(self) -> bool:
        """Whether `best` is proven."""
        return self.bound > self.terms.cutoff(self.best[0])

    def users_bound(self) -> Any:
        """No plan at all beats this."""
        cost, terms = self.best[0], self.terms
        # In floats, a plan as good as the best may add up to a hair less.
        least = cost if terms.source._is_whole else cost - terms.sign * (TIE * abs(cost) + SUM_ERROR * terms.reach)
        if self.is_closed:
            return least
        return (min if terms.sign > 0 else max)(least, terms.users_bound(self.bound))

    def advance(self) -> None:
        """One round."""
        self._workers.share([partial(self._work, tree) for tree in self._trees])
        bounds = [np.inf]
        for tree in self._trees:
            path = range(tree.status.top, tree.status.depth + 1)
            if self._bytes < WAITING_BYTES or not self._waiting:
                for depth in path:
                    self._put(tree.nodes.scalars["bound"][depth], save(tree.nodes, depth))
                tree.status.depth = -1
            else:
                bounds += tree.nodes.scalars["bound"][path].tolist()
        self.bound = min(bounds + [bound for bound, *_ in self._waiting[:1]])

    def _put(self, bound: float, node: Saved) -> None:
        if bound <= self.terms.cutoff(self.best[0]):
            heapq.heappush(self._waiting, (float(bound), next(self._order), node))
            self._bytes += node.bytes

    def _work(self, tree: Tree) -> None:
        status, end = tree.status, int(tree.status.work) + ROUND
        while status.work < end:
            with self._lock:
                tree.workspace.limits.cutoff = self.terms.cutoff(self.best[0])
                if status.depth < status.top:
                    if not self._waiting:
                        return
                    node = heapq.heappop(self._waiting)[2]
                    restore(tree.nodes, node)
                    status.top, status.depth, self._bytes = node.depth, node.depth, self._bytes - node.bytes
            if explore(tree, end):
                self._price(tree)

    def _price(self, tree: Tree) -> None:
        """From the user's own numbers, so that no rounding decides which plan is the better."""
        facilities, locations = tree.nodes.facilities[tree.status.depth], tree.nodes.locations[tree.status.depth]
        plan = self.terms.assignment(locations[len(locations) - len(facilities) :][np.argsort(facilities)])
        cost = self.terms.source.cost(plan)
        tree.status.depth -= 1
        tree.status.work += ROUND // 300
        with self._lock:
            if self.terms.sign * cost < self.terms.sign * self.best[0]:
                self.best = cost, plan
                self.gains.append(cost)
