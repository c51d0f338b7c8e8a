"""Flows as lists, which price a swap in O(degree) and need no table."""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.jit import PLACE, by_reference, inline_kernel
from qaplab.kernels.sparse.sites import ASYMMETRIC, SYMMETRIC, Sites, apart


@by_reference
class Network(NamedTuple):
    """Facilities are numbered: real ones, dummies, and then those that are pinned to the location of their number."""

    sites: Sites
    real: int
    starts: np.ndarray  # facility i's links are starts[i] up to starts[i + 1]
    others: np.ndarray
    outward: np.ndarray  # with symmetric distances, the flows both ways
    inward: np.ndarray  # only with asymmetric ones
    own: np.ndarray  # the flow from each facility to itself, if there is any
    linear: np.ndarray  # real facilities by free locations, if there are fixed costs
    ban_starts: np.ndarray
    bans: np.ndarray


def new_network(
    sites: Sites, real: int, flow: Any, linear: np.ndarray | None, banned: dict[int, np.ndarray]
) -> Network:
    """`flow` is a SciPy sparse array with a row for each site."""
    links = flow + 1j * flow.T  # one list for both directions
    links = (links - _diagonal_of(links)).tocsr()
    links.sort_indices()
    outward, inward = links.data.real, links.data.imag
    if sites.kind != ASYMMETRIC:
        outward, inward = outward + inward, inward[:0]
    own = flow.diagonal() if sites.kind >= SYMMETRIC and sites.rows.diagonal().any() else np.zeros(0)
    counts = np.zeros(len(sites.rows) + 1, np.int64)
    counts[[i + 1 for i in banned]] = list(map(len, banned.values()))
    return Network(
        sites,
        real,
        links.indptr.astype(PLACE),
        links.indices.astype(PLACE),
        np.array(outward, float),
        np.array(inward, float),
        np.array(own, float),
        np.zeros((0, 0)) if linear is None else np.ascontiguousarray(linear, float),
        counts.cumsum(),
        np.concatenate([np.zeros(0), *(banned[i] for i in sorted(banned))]).astype(PLACE),
    )


def _diagonal_of(matrix: Any) -> Any:
    from scipy.sparse import diags_array

    return diags_array(matrix.diagonal())


def attraction(network: Network) -> Any:
    """The positive flows between real facilities, both ways, as a SciPy sparse array."""
    from scipy.sparse import csr_array

    both = network.outward + network.inward if len(network.inward) else network.outward
    size = len(network.starts) - 1
    graph = csr_array(
        (np.maximum(both, 0), network.others.astype(np.int32), network.starts.astype(np.int32)), (size, size)
    )
    graph = graph[: network.real, : network.real].copy()
    graph.eliminate_zeros()
    return graph


@inline_kernel
def swap_delta(network: Network, place: np.ndarray, i: Any, j: Any) -> float:
    """The change in cost if facilities `i` and `j` trade places."""
    return _own_change(network, place, i, j) + _own_change(network, place, j, i)


@inline_kernel
def _own_change(network: Network, place: np.ndarray, i: Any, j: Any) -> float:
    sites, a, b, change = network.sites, place[i], place[j], 0.0
    for k in range(network.starts[i], network.starts[i + 1]):
        other = network.others[k]
        c = place[other]
        if other != j:
            change += network.outward[k] * (apart(sites, b, c) - apart(sites, a, c))
    if sites.kind == ASYMMETRIC:
        for k in range(network.starts[i], network.starts[i + 1]):
            c = place[network.others[k]]
            if c != b:
                change += network.inward[k] * (sites.rows[c, b] - sites.rows[c, a])
            else:  # their own link turns round
                change += network.outward[k] * (sites.rows[b, a] - sites.rows[a, b])
    if len(network.own):
        change += network.own[i] * (sites.rows[b, b] - sites.rows[a, a])
    if i < len(network.linear):
        change += network.linear[i, b] - network.linear[i, a]
    return change


@inline_kernel
def is_banned(network: Network, i: Any, location: Any) -> bool:
    """Whether facility `i` may not stand there."""
    low, high = network.ban_starts[i], network.ban_starts[i + 1]
    while low < high:
        middle = (low + high) // 2
        if network.bans[middle] == location:
            return True
        low, high = (middle + 1, high) if network.bans[middle] < location else (low, middle)
    return False
