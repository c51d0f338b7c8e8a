"""Pinned and forbidden places, and the proof that they leave a way to place everything."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from qaplab.support import labels


class Side(NamedTuple):
    """The facilities or the locations of a problem."""

    kind: str
    size: int
    names: labels.Names | None

    def find(self, role: str, value: Any) -> int:
        return labels.position(f"the {role} {self.kind}", value, self.names, self.size)

    def show(self, *positions: int) -> str:
        return ", ".join(repr(self.names[k]) if self.names else str(k) for k in positions)


def checked_pins(pinned: Mapping[Any, Any] | None, facilities: Side, locations: Side) -> dict[int, int]:
    """Pins by position, in the order of the facilities."""
    if pinned is not None and not isinstance(pinned, Mapping):
        raise TypeError(f"pinned must be a dict from facility to location, not {pinned!r}")
    pins: dict[int, int] = {}
    holder: dict[int, int] = {}
    for facility, location in (pinned or {}).items():
        i, place = facilities.find("pinned", facility), locations.find("pinned", location)
        if pins.setdefault(i, place) != place:
            raise ValueError(f"facility {facilities.show(i)} is pinned to two locations")
        if holder.setdefault(place, i) != i:
            both = facilities.show(holder[place], i)
            raise ValueError(f"facilities {both} are both pinned to location {locations.show(place)}")
    return dict(sorted(pins.items()))


def checked_bans(forbidden: Iterable[Any] | None, facilities: Side, locations: Side) -> tuple[tuple[int, int], ...]:
    """Forbidden (facility, location) pairs by position, sorted."""
    pairs = set()
    for pair in () if forbidden is None else forbidden:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise TypeError(f"forbidden must list (facility, location) pairs, but it holds {pair!r}")
        pairs.add((facilities.find("forbidden", pair[0]), locations.find("forbidden", pair[1])))
    return tuple(sorted(pairs))


def allowed_places(pins: Mapping[int, int], bans: Iterable[tuple[int, int]], shape: tuple[int, int]) -> np.ndarray:
    """True where a facility (row) may stand at a location (column)."""
    allowed = np.ones(shape, bool)
    allowed[list(pins)] = False
    allowed[:, list(pins.values())] = False
    allowed[list(pins), list(pins.values())] = True
    for pair in bans:
        allowed[pair] = False
    return allowed


def require_feasible(
    pins: Mapping[int, int], bans: tuple[tuple[int, int], ...], facilities: Side, locations: Side
) -> None:
    """Raise an error that names the facilities that cannot all be placed, if there are any."""
    if not bans:
        return
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    for i, place in sorted(set(bans) & set(pins.items())):
        raise ValueError(f"facility {facilities.show(i)} is pinned to the forbidden location {locations.show(place)}")
    allowed = allowed_places(pins, bans, (facilities.size, locations.size))
    holder = maximum_bipartite_matching(csr_array(allowed), perm_type="row")
    homeless = set(range(facilities.size)) - set(holder)
    if not homeless:
        return
    # Hall's theorem: the holders of every place that the crowd could use join the crowd.
    crowd = {min(homeless)}
    while not crowd >= set(holder[places := np.flatnonzero(allowed[sorted(crowd)].any(axis=0))]):
        crowd |= set(holder[places])
    if len(crowd) == 1:
        raise ValueError(
            f"facility {facilities.show(*crowd)} has no location left: each is forbidden or taken by a pin"
        )
    raise ValueError(
        f"facilities {facilities.show(*sorted(crowd))} cannot all be placed: the pinned and forbidden places "
        f"leave them only location{'s' * (len(places) > 1)} {locations.show(*places)}"
    )
