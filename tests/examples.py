"""Random problems of every kind that the kernels treat differently."""

import numpy as np
from hypothesis import strategies as st

from qaplab import Problem

EXACT_KINDS = ["symmetric", "one symmetric", "general", "ties", "sparse", "beyond int32", "beyond float64", "eighths"]
KINDS = [*EXACT_KINDS, "decimals", "roots", "floats"]


def example(kind, n, seed=0, **options):
    rng = np.random.default_rng([seed, n])
    flow, distance, linear = rng.integers(-20, 50, (3, n, n))
    if kind == "symmetric":
        flow, distance, linear = abs(flow + flow.T), abs(distance + distance.T), None
    elif kind == "one symmetric":
        flow, distance = (flow + flow.T, distance) if seed % 2 else (flow, distance + distance.T)
    elif kind == "ties":
        flow, distance, linear = flow % 2, distance % 3, None
    elif kind == "sparse":
        flow = flow * (rng.random((n, n)) < 2 / n)
    elif kind == "beyond int32":
        flow, distance = flow * 1001, distance * 1003
    elif kind == "beyond float64":
        flow, distance = flow * 400_009 + 1, distance * 1_000_003 + 1
    elif kind == "eighths":
        flow, distance, linear = flow / 8, distance / 4, linear / 2
    elif kind == "decimals":
        flow, distance, linear = flow / 10, distance / 100, linear / 10
    elif kind == "roots":
        distance = np.sqrt(abs(distance))
    elif kind == "floats":
        flow, distance, linear = rng.normal(size=(3, n, n))
    return Problem(flow, distance, linear=linear, **options)


def problems(kinds=KINDS, sizes=(2, 35)):
    return st.builds(example, st.sampled_from(kinds), st.integers(*sizes), st.integers(0, 1000))


seeds = st.integers(0, 2**32)


@st.composite
def constrained(draw):
    """Small enough for brute force, with any mixture of the rules, and often with symmetries and twins."""
    rng = np.random.default_rng(draw(seeds))
    size, kind = rng.choice([1, 2, 3, 4, 5, 6, 6, 7, 7]), rng.choice(KINDS)
    n, base = max(1, size - rng.choice([0, 0, 0, 1, 3])), example(kind, size, rng.integers(1000))
    flow, distance = base.flow[:n, :n], base.distance
    if rng.random() < 0.4:
        cells = np.column_stack(np.divmod(np.arange(size), rng.integers(1, 4)))
        distance = np.linalg.norm(cells[:, None] - cells, rng.choice([1, 2]), axis=2)
    if rng.random() < 0.3:
        teams = rng.integers(0, n, n)
        flow = flow[np.ix_(teams, teams)]
    plan = rng.permutation(size)
    pinned = {i: plan[i] for i in range(n) if rng.random() < 0.4} if rng.random() < 0.3 else None
    bans = np.argwhere(rng.random((n, size)) < rng.choice([0, 0, 0.1, 0.6]))
    return Problem(
        flow,
        distance,
        linear=base.linear[:n] if base.linear is not None and rng.random() < 0.4 else None,
        pinned=pinned,
        forbidden=[(i, a) for i, a in bans if a != plan[i]],
        maximize=rng.random() < 0.3,
    )
