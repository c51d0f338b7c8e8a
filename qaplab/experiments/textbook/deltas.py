"""The two formulas for a delta that all the papers use. The flows are `a`, and the distances `b`."""

from typing import Any

import numpy as np

from qaplab.kernels.jit import inline_kernel


@inline_kernel
def fresh_delta(a: np.ndarray, b: np.ndarray, p: np.ndarray, i: Any, j: Any) -> Any:
    """One swap's delta, in O(n)."""
    x, y = p[i], p[j]
    change = (a[i, i] - a[j, j]) * (b[y, y] - b[x, x]) + (a[i, j] - a[j, i]) * (b[y, x] - b[x, y])
    for k in range(np.uint64(len(p))):
        if k != i and k != j:
            change += (a[k, i] - a[k, j]) * (b[p[k], y] - b[p[k], x]) + (a[i, k] - a[j, k]) * (b[y, p[k]] - b[x, p[k]])
    return change


@inline_kernel
def update_deltas(
    a: np.ndarray, b: np.ndarray, p: np.ndarray, old: np.ndarray, new: np.ndarray, r: Any, s: Any
) -> None:
    """Every delta once r and s have been swapped: most in O(1), and those of the two movers afresh."""
    n, u, v = np.uint64(len(p)), p[r], p[s]
    for i in range(n):
        x = p[i]
        for j in range(i + np.uint64(1), n):
            if i == r or i == s or j == r or j == s:  # noqa: SIM109
                new[i, j] = fresh_delta(a, b, p, i, j)
            else:
                y = p[j]
                out = (a[r, i] - a[r, j] + a[s, j] - a[s, i]) * (b[v, x] - b[v, y] + b[u, y] - b[u, x])
                back = (a[i, r] - a[j, r] + a[j, s] - a[i, s]) * (b[x, v] - b[y, v] + b[y, u] - b[x, u])
                new[i, j] = old[i, j] + out + back
