"""Paul's five priority queues (§4), with his lazy updates (§5).

Each state of a move has a queue by delta. The first two states also have a queue by the iteration
in which a move passes to the next. A queue's key may be lower than the truth: a move whose key
rises stays where it is, and sinks only if it reaches the top.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import as_index, inline_kernel, kernel
from qaplab.kernels.basics.run import FOREVER, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.swaps import NO_SWAP
from qaplab.kernels.sparse import heaps
from qaplab.kernels.sparse.adjacency import (
    ASPIRED,
    AUTHORIZED,
    INELIGIBLE,
    Layout,
    aspired_at,
    authorized_at,
    is_swap,
    price_row,
    rank,
)
from qaplab.kernels.sparse.heaps import Heaps, new_heaps

UNLISTED = 3  # the state of a swap of two dummies


class MoveQueues(NamedTuple):
    """Swap (x, y) with x > y is move number x(x - 1)/2 + y."""

    by_delta: Heaps
    by_time: Heaps
    deltas: np.ndarray
    state: np.ndarray
    u: np.ndarray  # the factors of the O(1) update, for each layer
    v: np.ndarray
    counts: np.ndarray  # deltas changed, and how many of those changes disturbed a queue


def new_move_queues(form: StandardForm, layout: Layout) -> MoveQueues:
    """Price and enqueue every swap, in O(kn²)."""
    moves, dtype = form.n * (form.n - 1) // 2, form.cost_type
    u, v = np.zeros((2, len(layout.graph.starts), form.n), dtype)
    state, counts = np.full(moves, UNLISTED, np.int8), np.zeros(2, np.int64)
    queues = MoveQueues(
        new_heaps(3, moves, dtype), new_heaps(2, moves, np.int64), np.zeros(moves, dtype), state, u, v, counts
    )
    for x in range(form.n - 1, 0, -1):  # the oldest first, so that few have far to rise
        _enqueue_row(queues, layout, x)
    return queues


@kernel
def _enqueue_row(queues: MoveQueues, layout: Layout, x: int) -> None:
    price_row(layout, x)
    for y in range(x - 1, -1, -1):
        queues.deltas[_number(x, y)] = layout.row[y]
        _file(queues, layout, x, y, 1)


@inline_kernel
def _number(x: int, y: int) -> int:
    return pairs(max(x, y)) + min(x, y)


@inline_kernel
def _nodes(move: int) -> tuple[int, int]:
    x = int((1 + np.sqrt(1 + 8 * move)) / 2)
    return x, move - pairs(x)


@inline_kernel
def _file(queues: MoveQueues, layout: Layout, x: int, y: int, now: int) -> None:
    """Put a move in the queues of the state that it has in iteration `now`."""
    move, state, leaves = _number(x, y), INELIGIBLE, authorized_at(layout, x, y)
    if leaves <= now:
        state, leaves = AUTHORIZED, aspired_at(layout, x, y) if layout.aspiration else FOREVER
    if not is_swap(layout, x, y):
        state = UNLISTED
    elif leaves <= now:
        state = ASPIRED
    old, order = as_index(queues.state[move]), rank(layout, x, y)
    if state == old != UNLISTED:
        queues.counts[1] += heaps.lower_key(queues.by_delta, state, queues.deltas[move], order, move)
        if state != ASPIRED:
            heaps.lower_key(queues.by_time, state, leaves, move, move)
        return
    if old != UNLISTED:
        queues.counts[1] += 1
        heaps.remove(queues.by_delta, old, move)
    if old < ASPIRED:
        heaps.remove(queues.by_time, old, move)
    if state != UNLISTED:
        heaps.insert(queues.by_delta, state, queues.deltas[move], order, move)
    if state < ASPIRED:
        heaps.insert(queues.by_time, state, leaves, move, move)
    queues.state[move] = state


@kernel
def promote(queues: MoveQueues, layout: Layout, now: int) -> None:
    """Pass on the moves whose time has come: from ineligible to authorized, and from there to aspired."""
    by_time = queues.by_time
    for state in range(ASPIRED):
        while by_time.length[state] > 0 and by_time.entries[state, 0]["key"] <= now:
            move = as_index(by_time.entries[state, 0]["move"])
            x, y = _nodes(move)
            leaves = authorized_at(layout, x, y) if state == INELIGIBLE else aspired_at(layout, x, y)
            if leaves <= now:
                _file(queues, layout, x, y, now)
            else:
                heaps.settle(by_time, state, as_index(0), leaves, move, move)


@kernel
def top(queues: MoveQueues, layout: Layout, state: int) -> tuple[Any, int, int]:
    """The delta and the nodes of the best move in a state; `NO_SWAP` if there is none."""
    while queues.by_delta.length[state] > 0:
        entry = queues.by_delta.entries[state, 0]
        move = as_index(entry["move"])
        x, y = _nodes(move)
        if entry["key"] == queues.deltas[move] and entry["rank"] == rank(layout, x, y):
            return entry["key"], x, y
        heaps.settle(queues.by_delta, state, as_index(0), queues.deltas[move], rank(layout, x, y), move)
    return queues.deltas[0], NO_SWAP, NO_SWAP


@kernel
def reprice(queues: MoveQueues, layout: Layout, touched: int, now: int, enqueue: bool) -> None:
    """After the move of iteration `now`, update the deltas of the touched nodes and, if `enqueue`, the queues."""
    graph, spot, u, v, n = layout.graph, layout.spot, queues.u, queues.v, len(layout.spot)
    r, s = layout.touched[0], layout.touched[1]
    for layer in range(len(u)):
        incoming, distances = len(u) - 1 - layer, graph.dense[1 - layer]
        for y in range(n):
            u[layer, y], v[layer, y] = 0, distances[spot[r], spot[y]] - distances[spot[s], spot[y]]
        for mover, sign in (r, 1), (s, -1):
            for edge in range(graph.starts[incoming, mover], graph.starts[incoming, mover + 1]):
                u[layer, graph.neighbours[edge]] += sign * graph.weights[edge]

    for x in layout.touched[2:touched]:  # the movers' neighbours: O(1) for each swap, eq. (4)
        for y in range(n):
            if layout.touched_at[y] == now and (y >= x or y in (r, s)):
                continue
            move = _number(x, y)
            for layer in range(len(u)):
                queues.deltas[move] -= (u[layer, x] - u[layer, y]) * (v[layer, x] - v[layer, y])
            queues.counts[0] += 1
            if enqueue and queues.state[move] != UNLISTED:
                state, order = as_index(queues.state[move]), rank(layout, x, y)
                queues.counts[1] += heaps.lower_key(queues.by_delta, state, queues.deltas[move], order, move)

    for x in r, s:  # the movers: O(k) for each swap, eq. (3); their states may change too
        price_row(layout, x)
        for y in range(n):
            if y not in (x, s):
                queues.deltas[_number(x, y)] = layout.row[y]
                queues.counts[0] += 1
                if enqueue:
                    _file(queues, layout, x, y, now + 1)
