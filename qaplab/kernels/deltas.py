"""Costs and swap deltas in their textbook forms, compiled, for lessons and for your own `@njit` code.

Pass a problem's `flow`, `distance` and, if it has one, `linear`. `p[i]` is the location of
facility `i`. A delta is the new cost minus the old, so an improvement is negative.
"""

from typing import Any

import numpy as np

from qaplab.kernels.jit import checked_kernel


@checked_kernel
def cost(flow: np.ndarray, distance: np.ndarray, p: np.ndarray, linear: np.ndarray | None = None) -> Any:
    """The cost of assignment `p`, in O(n²).

    >>> int(cost(np.array([[0, 3], [1, 0]]), np.array([[0, 5], [2, 0]]), np.array([1, 0])))
    11
    """
    total = 0
    for i in range(len(flow)):
        for j in range(len(flow)):
            total += flow[i, j] * distance[p[i], p[j]]
        if linear is not None:
            total += linear[i, p[i]]
    return total


@checked_kernel
def swap_delta(
    flow: np.ndarray, distance: np.ndarray, p: np.ndarray, i: int, j: int, linear: np.ndarray | None = None
) -> Any:
    """The change in cost if facilities `i` and `j` trade places, in O(n)."""
    a, b = p[i], p[j]
    change = (flow[i, i] - flow[j, j]) * (distance[b, b] - distance[a, a])
    change += (flow[i, j] - flow[j, i]) * (distance[b, a] - distance[a, b])
    for k in range(len(flow)):
        if k != i and k != j:
            change += (flow[i, k] - flow[j, k]) * (distance[b, p[k]] - distance[a, p[k]])
            change += (flow[k, i] - flow[k, j]) * (distance[p[k], b] - distance[p[k], a])
    if linear is not None:
        change += linear[i, b] + linear[j, a] - linear[i, a] - linear[j, b]
    return change


@checked_kernel
def updated_delta(
    flow: np.ndarray, distance: np.ndarray, p: np.ndarray, old: Any, i: int, j: int, r: int, s: int
) -> Any:
    """The delta of swap (i, j) in O(1), from its `old` value before `r` and `s` were swapped.

    `p` is the assignment after that swap, and the four facilities must differ (Taillard, 1991).
    """
    if i in (r, s) or j in (r, s):
        raise ValueError("the O(1) update needs i and j to differ from r and s; use swap_delta for this swap")
    a, b, c, d = p[i], p[j], p[r], p[s]
    outward = flow[r, i] - flow[r, j] + flow[s, j] - flow[s, i]
    inward = flow[i, r] - flow[j, r] + flow[j, s] - flow[i, s]
    return (
        old
        + outward * (distance[d, a] - distance[d, b] + distance[c, b] - distance[c, a])
        + inward * (distance[a, d] - distance[b, d] + distance[b, c] - distance[a, c])
    )


@checked_kernel
def move_table(flow: np.ndarray, distance: np.ndarray, p: np.ndarray, linear: np.ndarray | None = None) -> np.ndarray:
    """`G[i, l]`: what facility `i` would cost at location `l` with all others where they are, in O(n³).

    A facility that already stands at `l` counts as being at no distance from it.
    """
    sample = flow[0, 0] * distance[0, 0] + (0 if linear is None else linear[0, 0])
    table = np.full((len(flow), len(distance)), 0 * sample)
    for i in range(len(flow)):
        for place in range(len(distance)):
            total = flow[i, i] * distance[place, place] + (0 if linear is None else linear[i, place])
            for k in range(len(flow)):
                if k != i and p[k] != place:
                    total += flow[i, k] * distance[place, p[k]] + flow[k, i] * distance[p[k], place]
            table[i, place] = total
    return table


@checked_kernel
def table_delta(flow: np.ndarray, distance: np.ndarray, p: np.ndarray, table: np.ndarray, i: int, j: int) -> Any:
    """The delta of swap (i, j), read from the move table in O(1)."""
    a, b = p[i], p[j]
    mutual = 0 if i == j else (flow[i, j] + flow[j, i]) * (distance[a, b] + distance[b, a])
    return table[i, b] + table[j, a] - table[i, a] - table[j, b] + mutual


@checked_kernel
def table_swap(flow: np.ndarray, distance: np.ndarray, p: np.ndarray, table: np.ndarray, r: int, s: int) -> None:
    """Swap `r` and `s` in `p` and bring the move table up to date, both in place, in O(n²)."""
    for mover, old, new in ((r, p[r], p[s]), (s, p[s], p[r])):
        for i in range(len(flow)):
            if i != mover:
                for place in range(len(distance)):
                    if place != old:
                        table[i, place] -= flow[i, mover] * distance[place, old] + flow[mover, i] * distance[old, place]
                    if place != new:
                        table[i, place] += flow[i, mover] * distance[place, new] + flow[mover, i] * distance[new, place]
    p[r], p[s] = p[s], p[r]


@checked_kernel
def all_deltas(flow: np.ndarray, distance: np.ndarray, p: np.ndarray, linear: np.ndarray | None = None) -> np.ndarray:
    """The symmetric matrix of every swap's delta, in O(n³)."""
    n = len(flow)
    deltas = np.full((n, n), swap_delta(flow, distance, p, 0, 0, linear))
    for i in range(n):
        for j in range(i + 1, n):
            deltas[i, j] = deltas[j, i] = swap_delta(flow, distance, p, i, j, linear)
    return deltas
