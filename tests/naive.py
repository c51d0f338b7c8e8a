"""Slow, obvious twins of the kernels and the methods. Each method's twin yields its permutations."""

import itertools

import numpy as np


def cost(problem, p):
    total = (problem.flow * problem.distance[np.ix_(p, p)]).sum()
    return total if problem.linear is None else total + problem.linear[range(problem.n), p].sum()


def swapped(p, i, j):
    q = np.array(p)
    q[[i, j]] = q[[j, i]]
    return q


def delta(problem, p, i, j):
    return cost(problem, swapped(p, i, j)) - cost(problem, p)


def swaps(n):
    return list(itertools.combinations(range(n), 2))


def deltas(problem, p):
    return {swap: delta(problem, p, *swap) for swap in swaps(problem.n)}


def is_allowed(problem, p):
    return all(p[i] == place for i, place in problem.pinned.items()) and all(p[i] != x for i, x in problem.forbidden)


def optimum(problem):
    everything = itertools.permutations(range(len(problem.distance)), problem.n)
    return (max if problem.maximize else min)(cost(problem, list(p)) for p in everything if is_allowed(problem, p))


def best_improvement(problem, p, rng):
    while min((change := deltas(problem, p)).values()) < 0:
        p = swapped(p, *min(change, key=change.get))
        yield p


def first_improvement(problem, p, rng):
    failures = 0
    for swap in itertools.cycle(swaps(problem.n)):
        failures += 1
        if delta(problem, p, *swap) < 0:
            p, failures = swapped(p, *swap), 0
            yield p
        elif failures == len(swaps(problem.n)):
            return


def robust_tabu(problem, p, rng, tenure, aspiration):
    n, best = problem.n, cost(problem, p)
    until = -np.arange(n * n).reshape(n, n)
    for now in itertools.count(1):
        change, here = deltas(problem, p), cost(problem, p)
        barred = {(i, j): min(until[i, p[j]], until[j, p[i]]) for i, j in change}
        candidates = (
            [swap for swap in change if here + change[swap] < best]
            or [swap for swap in change if aspiration and barred[swap] < now - aspiration]
            or [swap for swap in change if barred[swap] < now]
            or [min(barred, key=barred.get)]
        )
        r, s = min(candidates, key=change.get)
        until[r, p[r]] = now + rng.between(*tenure)
        until[s, p[s]] = now + rng.between(*tenure)
        p = swapped(p, r, s)
        best = min(best, cost(problem, p))
        yield p
