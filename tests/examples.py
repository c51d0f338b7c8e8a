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
