"""Slow, obvious twins of the kernels and the methods. Each method's twin yields its permutations."""

import itertools

import numpy as np


def cost(problem, p):
    total = (problem.flow * problem.distance[np.ix_(p, p)]).sum()
    return total if problem.linear is None else total + problem.linear[range(problem.n), p].sum()


def costs(problem, plans):
    totals = (problem.flow * problem.distance[plans[:, :, None], plans[:, None]]).sum(axis=(1, 2))
    return totals if problem.linear is None else totals + problem.linear[range(problem.n), plans].sum(axis=1)


def swapped(p, i, j):
    q = np.array(p)
    q[[i, j]] = q[[j, i]]
    return q


def delta(problem, p, i, j):
    return cost(problem, swapped(p, i, j)) - cost(problem, p)


def swaps(n):
    return list(itertools.combinations(range(n), 2))


def deltas(problem, p):
    """Every neighbour is priced from scratch."""
    neighbours, (i, j) = np.tile(p, (len(swaps(problem.n)), 1)), np.triu_indices(problem.n, 1)
    neighbours[range(len(i)), i], neighbours[range(len(i)), j] = np.take(p, j), np.take(p, i)
    return dict(zip(swaps(problem.n), costs(problem, neighbours) - cost(problem, p), strict=True))


def is_allowed(problem, p):
    return all(p[i] == place for i, place in problem.pinned.items()) and all(p[i] != x for i, x in problem.forbidden)


def optimum(problem):
    everything = itertools.permutations(range(len(problem.distance)), problem.n)
    totals = costs(problem, np.array([p for p in everything if is_allowed(problem, p)]))
    return (totals.max() if problem.maximize else totals.min()).item()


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


def lambda_exchange(problem, p, rng, size):
    def neighbours():
        for k in range(2, size + 1):
            for group in map(list, itertools.combinations(range(problem.n), k)):
                for order in itertools.permutations(group):
                    q = p.copy()
                    q[group] = p[list(order)]
                    yield q

    while cost(problem, q := min(neighbours(), key=lambda q: cost(problem, q))) < cost(problem, p):
        yield (p := q)


def chain(problem, p, depth, is_barred=lambda swap: False):
    """The chain's lowest point, and the pair that opened it."""
    change = deltas(problem, p)
    first, partner = opening = min((swap for swap in change if not is_barred(swap)), key=change.get)
    points, unused = [swapped(p, first, partner)], [k for k in range(problem.n) if k not in opening]
    while len(points) < depth - 1 and unused:
        partner = min(unused, key=lambda k: delta(problem, points[-1], first, k))
        unused.remove(partner)
        points.append(swapped(points[-1], first, partner))
    return min(points, key=lambda q: cost(problem, q)), opening


def variable_depth(problem, p, rng, depth):
    while cost(problem, q := chain(problem, p, depth)[0]) < cost(problem, p):
        yield (p := q)
    yield p


def adaptive_tabu(problem, p, rng, depth, tenure, horizon, bars):
    n, openings, evaluations = problem.n, [], 0
    tenure = min(tenure, len(swaps(n)) - 1 if bars == "pair" else (n - 2) // 2)

    def is_barred(swap):
        return any(swap == pair if bars == "pair" else set(swap) & set(pair) for pair in openings[::-1][:tenure])

    while True:
        length = min(n, max(2, 1 + horizon // max(evaluations, 1e-9)) if depth == "shrinking" else depth)
        p, opening = chain(problem, p, length, is_barred)
        openings.append(opening)
        evaluations += len(swaps(n)) + sum(n - d for d in range(2, int(length)))
        yield p


def reactive_tabu(problem, p, rng, increase, decrease, repeats, chaos):
    n, best, until = problem.n, cost(problem, p), np.zeros((problem.n, problem.n), int)
    visits, tenure, cycle, changed, excess, escaping = {}, 1.0, 1.0, 0, 0, 0
    for now in itertools.count(1):
        if not escaping:
            earlier = visits.setdefault(tuple(p), [])
            if earlier:
                cycle = 0.9 * cycle + 0.1 * (now - earlier[-1])
                tenure, changed = min(tenure * increase, n * n), now
                excess += len(earlier) >= repeats
            earlier.append(now)
            if now - changed > cycle:
                tenure, changed = max(tenure * decrease, 1), now
            if excess > chaos:
                escaping, visits, excess = min(2 + int(cycle / 2), n), {}, 0
        if escaping:
            escaping, r = escaping - 1, rng.below(n)
            s = (r + 1 + rng.below(n - 1)) % n
        else:
            change, here = deltas(problem, p), cost(problem, p)
            barred = {(i, j): min(until[i, p[j]], until[j, p[i]]) for i, j in change}
            allowed = [swap for swap in change if barred[swap] < now or here + change[swap] < best]
            r, s = min(allowed or [min(barred, key=barred.get)], key=change.get)
        until[r, p[r]] = until[s, p[s]] = now + int(tenure)
        p = swapped(p, r, s)
        best = min(best, cost(problem, p))
        yield p


def enhanced_tabu(problem, p, rng, method):
    """One search, as in the paper's Figure 3. Returns its best."""
    h, tau, n = method.tenure, method.length, problem.n
    factors = (method.relaxation, tau), (method.intensification, h), (method.stagnation, tau)
    relaxation, intensification, stagnation = (int(f * unit + 1e-9) if f else np.inf for f, unit in factors)
    best, tabu, k, relaxed, intensified, improved_at, downhill = p, {}, 1, 1, 1, 1, False

    def move(swap):
        nonlocal p, best, improved_at
        p = swapped(p, *swap)
        tabu.pop(swap, None)
        if k > int(method.delay * n + 1e-9):
            tabu[swap] = k + h
        if cost(problem, p) < cost(problem, best):
            best, improved_at = p, k
        return p

    while k <= tau or downhill:
        change, margin = deltas(problem, p), cost(problem, best) - cost(problem, p)
        alpha = method.randomisation
        barred = [swap for swap in tabu if tabu[swap] >= k and not (alpha and rng.uniform() < alpha)]
        allowed = [swap for swap in change if swap not in barred or change[swap] < margin]
        swap = min(allowed or [min(change, key=tabu.get)], key=change.get)
        downhill = change[swap] < 0
        if k - relaxed >= relaxation:
            tabu, relaxed = {}, k
        yield move(swap)
        waited = k - intensified
        if (downhill and waited >= intensification) or (
            cost(problem, p) == cost(problem, best) and waited >= intensification / 2
        ):
            intensified = k
            while min((change := deltas(problem, p)).values()) < 0:
                yield move(min(change, key=change.get))
        k += 1
        if k > tau and k - improved_at >= stagnation:
            tau, improved_at = 13 * tau // 10, k
    return best


def iterated_tabu(problem, p, rng, method):
    bests = []
    while True:
        bests.append((yield from enhanced_tabu(problem, p, rng, method)))
        p = min(bests if method.restart_from == "best" else bests[-1:], key=lambda q: cost(problem, q)).copy()
        moved = rng.permutation(problem.n)[: max(3, round(method.mutation * problem.n)) if method.mutation else 0]
        p[moved] = p[np.roll(moved, -1)]


def concentric_scan(problem, centre, best, depth, size):
    """A new best, or else None and the rings."""

    def value(p):
        return cost(problem, np.array(p))

    rings = {r: [] for r in range(problem.n + 3)} | {0: [tuple(centre)]}
    for ring in range(depth + 1):
        for member in rings[ring]:
            neighbours = [tuple(swapped(member, *swap)) for swap in swaps(problem.n)]
            if value(winner := min(neighbours, key=value)) < value(best):
                return winner, rings
            for q in neighbours:
                kept = rings[distance := np.sum(np.array(q) != centre)]
                if ring < distance <= depth and q not in kept:
                    if len(kept) < size:
                        kept.append(q)
                    elif value(q) < value(worst := max(kept, key=value)):
                        kept[kept.index(worst)] = q
    return None, rings


def concentric_tabu(problem, centre, rng, size):
    best, failures = centre, 0
    while failures < 5:
        depth = max(2, problem.n - 4 + rng.below(3))
        failures += 1
        while (found := concentric_scan(problem, centre, best, depth, size))[0]:
            centre, best, failures = np.array(found[0]), found[0], 0
            yield centre
        if 0 < failures < 5:
            pool = found[1][depth] if failures % 2 else [p for ring in range(2, depth + 1) for p in found[1][ring]]
            centre = np.array(min(pool, key=lambda p: cost(problem, np.array(p))))
        yield centre


def fast_ants(problem, best, rng, reinforcement):
    n = problem.n
    r, trace = 1, np.ones((n, n))
    while True:
        p, free = np.zeros(n, int), list(range(n))
        for i in rng.permutation(n):
            reach = np.cumsum(trace[i, free])
            p[i] = free.pop(np.argmax(reach > rng.uniform() * reach[-1]))
        if np.array_equal(p, best):
            r += 1
            trace[:] = r
        for _ in range(2):
            for i in rng.permutation(n):
                for j in rng.permutation(n):
                    if delta(problem, p, i, j) < 0:
                        p = swapped(p, i, j)
        if cost(problem, p) < cost(problem, best):
            best, r, trace[:] = p, 1, 1
        trace[range(n), p] += r
        trace[range(n), best] += reinforcement
        yield p


def child_search(problem, p, rng, patience, h):
    """The memetic search's tabu search: its best, and its length."""
    best, improved_at, tabu = p, 0, {}
    for k in itertools.count(1):
        change, margin = deltas(problem, p), cost(problem, best) - cost(problem, p)
        barred = [swap for swap in tabu if tabu[swap] >= k and rng.uniform() >= 0.05]
        swap = min((swap for swap in change if swap not in barred or change[swap] < margin), key=change.get)
        p = swapped(p, *swap)
        tabu.pop(swap, None)
        tabu[swap] = k + rng.between(h // 2 + 1, h + h // 2)
        if change[swap] < margin:
            best, improved_at = p, k
        elif k - improved_at >= patience:
            break
    return best, k


def annealing(problem, p, rng, hot, cold, growth):
    tries, length = itertools.cycle(swaps(problem.n)), 8.0 * len(swaps(problem.n))
    for cycle in itertools.count():
        failures = 0
        while failures < len(swaps(problem.n)):
            swap, failures = next(tries), failures + 1
            if delta(problem, p, *swap) < 0:
                p, failures = swapped(p, *swap), 0
            yield p
        walls = [
            [float(rise) for j in range(problem.n) if (rise := delta(problem, p, i, j)) > 0] for i in range(problem.n)
        ]
        melting, first, last = 6 if cycle % 2 else 1, 1.0, 1.0
        if any(walls):
            first = melting * hot * np.sqrt(np.mean(np.square(sum(walls, []))))
            last = cold * np.exp(np.mean([np.log(min(rises)) for rises in walls if rises]))
        for temperature in np.geomspace(first, min(first, last), int(length / melting), endpoint=False):
            change = delta(problem, p, *(swap := next(tries)))
            if change < 0 or rng.uniform() < np.exp(-change / temperature):
                p = swapped(p, *swap)
            yield p
        length *= growth
