"""A whole scan's lists, for `observe`. The search itself keeps only three rings at a time."""

from typing import Any

import numpy as np

from qaplab.kernels.forms.standard import StandardForm
from qaplab.methods.concentric_tabu.ring_lists import RingLists, span


class History:
    """Notes each ring's members as the scan reaches it."""

    def __init__(self, form: StandardForm, lists: RingLists, centre: np.ndarray) -> None:
        self._form, self._lists, self._centre = form, lists, centre
        self._open()
        self._closed = self._members

    def _open(self) -> None:
        self._members = [(0, -1, self._centre.copy())]  # ring, parent, permutation
        self._numbers = {0: 0}  # of the member that last held each place on the lists

    def note(self, ring: int) -> None:
        """The scan has reached this ring, whose list is now complete; 0 if it has ended."""
        if ring == 0:
            self._closed = self._members
            self._open()
            return
        for at in range(*span(self._lists, ring)):
            parent, self._numbers[at] = self._numbers[self._lists.members[at]["parent"]], len(self._members)
            self._members.append((ring, parent, self._lists.places[at].copy()))

    def last_scan(self) -> dict[str, Any]:
        """Its members, the centre first."""
        rings, parents, permutations = zip(*self._closed, strict=True)
        return {"members": self._form.assignments(permutations), "rings": np.array(rings), "parents": np.array(parents)}
