"""Pinned and forbidden places, and the proof that they leave a way to place everything."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from qaplab.model import labels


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


class CrowdedError(Exception):
    """Its arguments are some facilities, and the fewer locations that they may use."""


def rehouse(place: np.ndarray, banned: Mapping[int, np.ndarray]) -> None:
    """Change a permutation until no facility i stands in `banned[i]`, by the shortest chains of moves.

    It reads only the bans, so it needs no table of all that is allowed.
    """
    holder = np.argsort(place)
    homeless = [i for i, barred in banned.items() if place[i] in barred]
    holder[place[homeless]] = -1
    for first in homeless:
        wanted_by, crowd, end = np.full(len(place), -1), [first], -1
        for i in crowd:
            fresh = wanted_by < 0
            fresh[banned.get(i, [])] = False
            wanted_by[fresh] = i
            if len(empty := np.flatnonzero(fresh & (holder < 0))):
                end = empty[np.abs(empty - int(place[i])).argmin()]
                break
            crowd += sorted(holder[fresh].tolist(), key=banned.__contains__)  # those with no bans can go anywhere
        else:
            raise CrowdedError(sorted(crowd), np.flatnonzero(wanted_by >= 0))  # Hall's theorem
        while True:
            i = wanted_by[end]
            holder[end], place[i], end = i, end, place[i]
            if i == first:
                break


def bans_among(bans: Iterable[tuple[int, int]], facilities: np.ndarray, locations: np.ndarray) -> dict[int, np.ndarray]:
    """Each facility's forbidden locations, in order. Both are numbered by their positions in these lists."""
    rows, columns = ({number: k for k, number in enumerate(side.tolist())} for side in (facilities, locations))
    banned: dict[int, list[int]] = {}
    for facility, location in bans:
        if facility in rows and location in columns:
            banned.setdefault(rows[facility], []).append(columns[location])
    return {i: np.sort(barred) for i, barred in banned.items()}


def require_feasible(
    pins: Mapping[int, int], bans: tuple[tuple[int, int], ...], facilities: Side, locations: Side
) -> None:
    """Raise an error that names the facilities that cannot all be placed, if there are any."""
    if not bans:
        return
    for i, place in sorted(set(bans) & set(pins.items())):
        raise ValueError(f"facility {facilities.show(i)} is pinned to the forbidden location {locations.show(place)}")
    free = np.setdiff1d(np.arange(facilities.size), list(pins))
    vacant = np.setdiff1d(np.arange(locations.size), list(pins.values()))
    try:
        rehouse(np.arange(len(vacant)), bans_among(bans, free, vacant))
        return
    except CrowdedError as error:
        crowd, places = free[error.args[0]], vacant[error.args[1]]
    if len(crowd) == 1:
        raise ValueError(
            f"facility {facilities.show(*crowd)} has no location left: each is forbidden or taken by a pin"
        )
    raise ValueError(
        f"facilities {facilities.show(*crowd)} cannot all be placed: the pinned and forbidden places "
        f"leave them only location{'s' * (len(places) > 1)} {locations.show(*places)}"
    )
