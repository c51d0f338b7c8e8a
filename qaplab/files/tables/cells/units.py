"""Units beside a number, in a heading, or in a row of their own."""

import re
from fractions import Fraction

_SCALES = {
    "length": {
        "mm": "0.001", "cm": "0.01", "m meter meters metre metres": "1", "km": "1000", "in inch inches": "0.0254",
        "ft foot feet": "0.3048", "yd yard yards": "0.9144", "mi mile miles": "1609.344",
    },
    "mass": {"g": "0.001", "kg": "1", "t tonne tonnes": "1000", "lb lbs": "0.45359237"},
    "time": {"s sec seconds": "1", "min minutes": "60", "h hours": "3600"},
}  # fmt: skip
# What each measures, and its size. Those that measure only themselves cannot be converted.
UNITS = {
    **{
        name: (kind, Fraction(size))
        for kind in _SCALES
        for names, size in _SCALES[kind].items()
        for name in names.split()
    },
    **{name: (name, Fraction(1)) for name in ("€", "$", "£", "%", "°", "deg", "degrees", "trips", "pcs", "pallets")},
}
_WITH_UNIT = re.compile(r"([€$£])\s*(.*\d)|(.*\d)\s*(\D+)")


def split_unit(cell: str) -> tuple[str, str]:
    """ "3 km" as "3" and "km". Without a known unit, the cell and ""."""
    found = _WITH_UNIT.fullmatch(cell)
    unit = (found[1] or found[4]).strip() if found else ""
    return (found[2] or found[3], unit) if found and unit in UNITS else (cell, "")


def unit_in(heading: object) -> str:
    """The convertible unit that "x (m)", "x [m]", "x_m", "x in m" or "(m)" ends with, or ""."""
    last = re.split(r"[\s_/(\[]+", str(heading).rstrip(")] "))[-1]
    return last if last in UNITS and UNITS[last][0] in _SCALES else ""
