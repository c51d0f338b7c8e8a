"""Methods as a user would write them. All but `Cooling` and `PlainTabu` make the moves of one of the library's."""

from typing import Any

import numpy as np

import qaplab


@qaplab.heuristic
def Cooling(search: Any, heat: float = 50.0, cooling: float = 0.9999) -> None:
    i, j = search.random_pair()
    if search.delta(i, j) < -heat * cooling**search.iteration * np.log(search.random()):
        search.swap(i, j)


def walls(search: Any) -> tuple[float, float]:
    """The root mean square of the uphill deltas, and the geometric mean of each facility's least."""
    changes, squares, rises, logs = search.deltas, 0.0, 0, 0.0
    for i in range(search.n):
        least = np.inf
        for rise in changes[i]:
            if rise > 0:
                squares, rises, least = squares + rise**2, rises + 1, min(least, rise)
        logs += np.log(least)
    return np.sqrt(squares / rises), np.exp(logs / search.n)


@qaplab.heuristic(memory=lambda n: {"i": 0, "j": 0, "T": 0.0, "factor": 1.0, "left": n * (n - 1) // 2, "cycle": 0})
def Cycles(search: Any, hot: float = 0.07, cold: float = 0.18, growth: float = 1.3) -> None:
    m, n = search.memory, search.n
    m.j += 1
    if m.j == n:
        m.i = (m.i + 1) % (n - 1)
        m.j = m.i + 1
    change, m.left = search.delta(m.i, m.j), m.left - 1
    if change < 0 or (m.T > 0 and change < -m.T * np.log(search.random())):
        search.swap(m.i, m.j)
        m.left = m.left if m.T > 0 else n * (n - 1) // 2
    m.T *= m.factor
    if m.left == 0 and m.T > 0:
        m.T, m.left = 0.0, n * (n - 1) // 2
    elif m.left == 0:
        (typical, least), melting = walls(search), 6 if m.cycle % 2 else 1
        m.T, m.left = melting * hot * typical, int(4 * n * (n - 1) * growth**m.cycle / melting)
        m.factor, m.cycle = min(cold * least / m.T, 1) ** (1 / m.left), m.cycle + 1


@qaplab.heuristic
def Downhill(search: Any) -> None:
    i, j = search.best_swap()
    if search.delta(i, j) < 0:
        search.swap(i, j)
    else:
        search.stop()


@qaplab.heuristic(memory={"i": 0, "j": 0})
def FirstDownhill(search: Any) -> None:
    n, i, j = search.n, search.memory.i, search.memory.j
    for _ in range(n * (n - 1) // 2):
        j += 1
        if j == n:
            i = (i + 1) % (n - 1)
            j = i + 1
        if search.delta(i, j) < 0:
            search.memory.i, search.memory.j = i, j
            search.swap(i, j)
            return
    search.stop()


@qaplab.heuristic(memory=lambda n: {"until": np.zeros((n, n), int)})
def PlainTabu(search: Any, tenure: int = 100) -> None:
    p, until, now, changes = search.assignment, search.memory.until, search.iteration + 1, search.deltas
    least, r, s = np.inf, 0, 0
    for i in range(search.n):
        for j in range(i + 1, search.n):
            if changes[i, j] < least:
                is_tabu = until[i, p[j]] >= now and until[j, p[i]] >= now
                if not is_tabu or search.cost + changes[i, j] < search.best_cost:
                    least, r, s = changes[i, j], i, j
    until[r, p[r]] = until[s, p[s]] = now + tenure
    search.swap(r, s)


@qaplab.heuristic(memory=lambda n: {"until": -np.arange(n * n).reshape(n, n)})
def Robust(search: Any, shortest: int = 90, longest: int = 110, wait: int = 50_000) -> None:
    p, until, now, changes = search.assignment, search.memory.until, search.iteration + 1, search.deltas
    record = search.best_cost - search.cost
    best_kind, least, r, s = 4, np.inf, 0, 0
    for i in range(search.n):
        for j in range(i + 1, search.n):
            change, last = changes[i, j], min(until[i, p[j]], until[j, p[i]])
            kind = 0 if change < record else 1 if last < now - wait else 2 if last < now else 3
            if kind < best_kind or (kind == best_kind and change < least):
                best_kind, least, r, s = kind, change, i, j
    until[r, p[r]] = now + search.random_between(shortest, longest)
    until[s, p[s]] = now + search.random_between(shortest, longest)
    search.swap(r, s)


@qaplab.heuristic(memory=lambda n: {"trace": np.ones((n, n)), "r": 1.0})
def Ants(search: Any, r_star: float = 4.0) -> None:
    memory, record, p, free = search.memory, search.best_cost, np.zeros(search.n, int), np.ones(search.n)
    for i in search.random_permutation():
        edges = np.cumsum(memory.trace[i] * free)
        p[i] = np.argmax(edges > search.random() * edges[-1])
        free[p[i]] = 0
    if np.array_equal(p, search.best):
        memory.r += 1
        memory.trace[:] = memory.r
    search.jump(p)
    for _ in range(2):
        for i in search.random_permutation():
            for j in search.random_permutation():
                if search.delta(i, j) < 0:
                    search.swap(i, j)
    if search.best_cost < record:
        memory.r = 1
        memory.trace[:] = 1
    for i in range(search.n):
        memory.trace[i, search.assignment[i]] += memory.r
        memory.trace[i, search.best[i]] += r_star
