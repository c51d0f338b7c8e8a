"""A quadratic assignment problem: validated once, then immutable."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from qaplab.support import constraints, graphs, labels, validation
from qaplab.support.description import Source, describe, html_text
from qaplab.support.distances import METRICS, Measured
from qaplab.support.memory import WITHOUT_MATRICES, require_room, require_room_for_lists

# A swap's delta is a difference of two costs, so this leaves it room in an int64.
LARGEST_EXACT_COST = 2**61
SMALL = 1000  # up to this size, sparse flows and coordinates become matrices at once


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """Give each facility a location of its own, at the least cost.

    With facility `i` at location `p[i]`, counted from 0, the cost is
    `sum(flow[i, j] * distance[p[i], p[j]]) + sum(linear[i, p[i]])`.
    Matrices may be lists, arrays, SciPy sparse arrays, or DataFrames or networkx graphs, whose labels
    become names. A graph stands for its edges' weights, or 1 for each, with 0 where it has no edge.
    A problem cannot be changed. Each argument but `metric` is kept as an attribute of the same name.
    Large sparse flows and coordinates are kept as they are, until `flow` or `distance` is read.

    Args:
        flow: n by n, between facilities.
        distance: m by m, between locations, with m >= n.
        linear: n by m, the fixed cost of each facility at each location.
        pinned: a dict from facility to location, by position or by name.
        forbidden: (facility, location) pairs, by position or by name.
        maximize: look for the greatest cost instead.
        coordinates: a row for each location. They give the distances if `distance` is left out.
        metric: "euclidean", "manhattan", "chebyshev" or "squared", for `coordinates`.
        facilities: the facilities' names.
        locations: the locations' names.
        name: the problem's name, for tables and plots.
        best_known: the cost that gaps are measured from.

    >>> problem = Problem([[0, 3], [1, 0]], [[0, 5], [2, 0]])
    >>> problem.cost([0, 1]), problem.cost([1, 0])
    (17, 11)
    """

    flow: np.ndarray
    distance: np.ndarray
    linear: np.ndarray | None
    forbidden: tuple[tuple[int, int], ...]
    maximize: bool
    coordinates: np.ndarray | None
    facilities: labels.Names | None
    locations: labels.Names | None
    name: str | None
    best_known: float | None
    _pins: dict[int, int]

    def __init__(
        self,
        flow: Any,
        distance: Any = None,
        *,
        linear: Any = None,
        pinned: Mapping[Any, Any] | None = None,
        forbidden: Iterable[Any] | None = None,
        maximize: bool = False,
        coordinates: Any = None,
        metric: str = "euclidean",
        facilities: Iterable[object] | None = None,
        locations: Iterable[object] | None = None,
        name: str | None = None,
        best_known: float | None = None,
    ) -> None:
        if not isinstance(maximize, bool | np.bool_):
            raise TypeError(f"maximize must be True or False, not {maximize!r}")
        if metric not in METRICS:
            raise ValueError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
        if distance is None and coordinates is None:
            raise TypeError("a problem needs a distance matrix, or coordinates to measure one from")
        if graphs.is_graph(flow):
            flow, facilities = graphs.adjacency("flow", flow, facilities)
        if graphs.is_graph(distance):
            distance, locations = graphs.adjacency("distance", distance, locations)
            if not maximize:
                warnings.warn(graphs.NOT_PATHS, stacklevel=2)
        require_room_for_lists("a problem", size := max(map(_rows, (flow, distance, coordinates))), 200 * size)
        require_room("a problem", 0 if hasattr(flow, "tocsr") else _rows(flow), 16, WITHOUT_MATRICES)
        require_room("a problem", 0 if isinstance(distance, Measured) else _rows(distance), 16, WITHOUT_MATRICES)

        flow, facility_names = _square("flow", flow, "facilities", facilities)
        if distance is None:
            locations = labels.axis_labels(coordinates, "index") if locations is None else locations
            location_names = None if locations is None else tuple(map(str, locations))
            distance = Measured(_points(coordinates, location_names), metric)
            locations = location_names
        distance, location_names = _square("distance", distance, "locations", locations)
        n, m = flow.shape[0], len(distance)
        if n > m:
            raise ValueError(f"there are {n} facilities but only {m} locations; each facility needs its own")
        if coordinates is not None:
            coordinates = _points(coordinates, location_names)
            if len(coordinates) != m:
                raise ValueError(f"coordinates has {len(coordinates)} rows, but there are {m} locations")
        if linear is not None:
            linear = validation.matrix("linear", labels.in_order("linear", linear, facility_names, location_names))
            if linear.shape != (n, m):
                raise ValueError(f"linear must be {n} by {m} (facilities by locations), not {linear.shape}")
        _require_representable(flow, distance, linear)

        sides = constraints.Side("facility", n, facility_names), constraints.Side("location", m, location_names)
        pins, bans = constraints.checked_pins(pinned, *sides), constraints.checked_bans(forbidden, *sides)
        constraints.require_feasible(pins, bans, *sides)
        vars(self).update(
            _flow=flow,
            _distance=distance,
            linear=linear,
            forbidden=bans,
            maximize=bool(maximize),
            coordinates=coordinates,
            facilities=facility_names,
            locations=location_names,
            name=None if name is None else str(name),
            best_known=None if best_known is None else validation.real_number("best_known", best_known),
            _pins=pins,
        )

    if TYPE_CHECKING:
        _flow: Any  # an array, or a CSR array
        _distance: Any  # an array, or `Measured`
    else:

        def __getattr__(self, name: str) -> np.ndarray:
            """Make `flow` or `distance` when it is first read."""
            if name not in ("flow", "distance"):
                raise AttributeError(f"'Problem' object has no attribute {name!r}", name=name, obj=self)
            matrix = getattr(self, f"_{name}")
            if not isinstance(matrix, np.ndarray):
                require_room(f"the full {name} matrix of a problem", matrix.shape[0], 16)
                matrix = matrix.toarray()
                matrix.flags.writeable = False
            return vars(self).setdefault(name, matrix)

    @property
    def n(self) -> int:
        """The number of facilities."""
        return self._flow.shape[0]

    @property
    def _m(self) -> int:
        """The number of locations."""
        return len(self._distance)

    @property
    def pinned(self) -> dict[int, int]:
        """The location of each pinned facility, by position."""
        return dict(self._pins)

    def cost(self, assignment: Any) -> Any:
        """The cost of an assignment: an exact int if all the data are integers, else a float."""
        p = validation.assignment("the assignment", assignment, self.n, self._m)
        total = sum_of_terms(self._flow, self._distance, p)
        if self.linear is not None:
            total += self.linear[np.arange(self.n), p].sum()
        return np.asarray(total).item()

    def gap(self, cost: Any) -> Any:
        """How much worse `cost` is than `best_known`, in per cent; None where that is undefined."""
        if not self.best_known:
            return 0.0 if self.best_known == 0 and np.all(cost == 0) else None
        excess = self.best_known - cost if self.maximize else cost - self.best_known
        return excess / abs(self.best_known) * 100

    def describe(self) -> str:
        """What was read from each file and what was left out, the names and sizes, and a picture in characters.

        A notebook shows this for a problem, and so does `qaplab inspect`.
        """
        return describe(self)

    @property
    def _sources(self) -> Sequence[Source]:
        return vars(self).get("_files", ())

    def _read_from(self, sources: Sequence[Source]) -> "Problem":
        vars(self)["_files"] = tuple(sources)
        return self

    def _repr_html_(self) -> str:
        return f'<pre class="tex2jax_ignore mathjax_ignore">{html_text(self.describe())}</pre>'

    def _require_allowed(self, what: str, places: np.ndarray) -> None:
        for facility, place in self._pins.items():
            if places[facility] != place:
                raise ValueError(f"{what} puts facility {facility} at {places[facility]}, but it is pinned to {place}")
        for facility, place in self.forbidden:
            if places[facility] == place:
                raise ValueError(f"{what} puts facility {facility} at location {place}, which is forbidden")

    def __repr__(self) -> str:
        parts = [repr(self.name)] if self.name else []
        parts.append(f"n={self.n}")
        if self._m > self.n:
            parts.append(f"locations={self._m}")
        if self.best_known is not None:
            parts.append(f"best_known={self.best_known}")
        return f"Problem({', '.join(parts)})"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("flow", "distance")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(
            {"_flow": state.get("flow"), "_distance": state.get("distance")} | state
        )  # as older ones have
        for value in state.values():  # pickling forgets that they were read-only
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


def sum_of_terms(flow: Any, distance: Any, p: np.ndarray) -> Any:
    """The quadratic part of the cost, in blocks of rows so that a large problem needs no third matrix."""
    if not isinstance(flow, np.ndarray):
        return (flow.data * distance[p.repeat(np.diff(flow.indptr)), p[flow.indices]]).sum()
    rows = max(1, 2**20 // max(len(p), 1))
    return sum((flow[i : i + rows] * distance[p[i : i + rows, None], p]).sum() for i in range(0, len(p), rows))


def cost_bound(flow: Any, distance: Any, linear: np.ndarray | None) -> float:
    """No assignment's cost is farther from zero than this."""
    flow_total, flow_peak = _total_and_peak(flow)
    distance_total, distance_peak = _total_and_peak(distance)
    fixed = 0.0 if linear is None else float(np.abs(linear, dtype=float).max(axis=1, initial=0).sum())
    return min(flow_total * distance_peak, flow_peak * distance_total) + fixed


def _total_and_peak(matrix: Any) -> tuple[float, float]:
    if isinstance(matrix, Measured):
        return matrix.peak * len(matrix) ** 2, matrix.peak
    if not isinstance(matrix, np.ndarray):
        matrix = np.append(matrix.data, 0)[None]
    total = peak = 0.0
    for start in range(0, len(matrix), 256):
        block = np.abs(matrix[start : start + 256], dtype=float)
        total, peak = total + float(block.sum()), max(peak, float(block.max()))
    return total, peak


def _require_representable(flow: Any, distance: Any, linear: np.ndarray | None) -> None:
    bound = cost_bound(flow, distance, linear)
    if flow.dtype.kind == distance.dtype.kind == "i" and bound > LARGEST_EXACT_COST:
        raise ValueError(
            f"costs could reach {bound:.1e}, too large to be exact in 64-bit integers (the limit is "
            f"{LARGEST_EXACT_COST:.1e}); use a coarser unit, or pass floats and accept rounding"
        )
    if not bound < 1e290:
        raise ValueError("costs would be too large even for floats; use a coarser unit")


def _rows(given: Any) -> int:
    return (getattr(given, "shape", None) or (len(given) if isinstance(given, list) else 0,))[0]


def _square(what: str, value: Any, kind: str, names: Iterable[object] | None) -> tuple[Any, labels.Names | None]:
    if names is None:
        names = labels.axis_labels(value, "index") or labels.axis_labels(value, "columns")
    listed = None if names is None else tuple(map(str, names))
    if _rows(value) > SMALL and isinstance(value, Measured):
        array: Any = value
    elif _rows(value) > SMALL and what == "flow" and hasattr(value, "tocsr"):
        array = validation.sparse_matrix(what, value)
    else:
        array = validation.matrix(what, labels.in_order(what, value, listed, listed))
    if array.shape[0] != array.shape[1]:
        raise ValueError(f"{what} must be square, but it has {array.shape[0]} rows and {array.shape[1]} columns")
    return array, labels.checked_names(kind, listed, array.shape[0])


def _points(coordinates: Any, names: labels.Names | None) -> np.ndarray:
    points = labels.in_order("coordinates", coordinates, names, None)
    on_a_line = len(points) > 0 and np.isscalar(next(iter(np.asarray(points, dtype=object))))
    return validation.matrix("coordinates", np.reshape(np.asarray(points), (-1, 1)) if on_a_line else points)
