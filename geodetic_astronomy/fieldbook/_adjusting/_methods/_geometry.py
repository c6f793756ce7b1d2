"""Whether the bodies of a book are spread well enough to give a position, and which are missing."""

from collections.abc import Collection

import numpy as np

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.exceptions import NoSolutionError
from geodetic_astronomy.fieldbook._reading._book import Book

# The RMS of the direction cosines along the weakest direction; an even spread gives 0.71. Two lines
# of position that cross at 11° give the first figure, and at 29° the second.
_HOPELESS, _WEAK = 0.1, 0.25
_BIN = np.radians(5)
_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def _named(az: float) -> str:
    degrees = round(np.degrees(az)) % 360
    return f"{degrees}° ({_POINTS[round(degrees / 45) % 8]})"


def _widest_gap(az: Floats) -> float:
    gaps = np.diff(az, append=az[0] + 2 * np.pi)
    return float(az[np.argmax(gaps)] + gaps.max() / 2)


def need_spread(
    book: Book, az: Floats, names: Collection[str], *, when: str = "", warn: bool = True
) -> None:
    """Refuse a geometry that cannot give the named unknowns, and warn of a weak one."""
    # Many pointings in one direction must not drown a few in another.
    az = np.sort(az % (2 * np.pi))
    az = az[np.unique(np.floor(az / _BIN), return_index=True)[1]]
    north, east = "latitude" in names, "longitude" in names or "clock_correction" in names
    cosines = np.column_stack([np.cos(az), np.sin(az)])[:, [north, east]]
    common = "altitude_error" in names
    if common:
        cosines = cosines - cosines.mean(axis=0)
    squares, axes = np.linalg.eigh(cosines.T @ cosines / len(az))
    if squares[0] >= _WEAK**2:
        return
    weakest = np.arctan2(axes[1, 0], axes[0, 0]) % np.pi if north and east else np.pi / 2 * east
    if common and north and east:
        first = _widest_gap(az)
        second = _widest_gap(np.sort(np.append(az, first % (2 * np.pi))))
        wanted = f"{_named(first)} and {_named(second)}"
    else:
        wanted = f"{_named(weakest)} {'and' if common else 'or'} {_named(weakest + np.pi)}"
    unknowns = " and ".join(name for name in names if name != "altitude_error")
    unknowns += " beside the common error of altitude" * common
    if squares[0] < _HOPELESS**2:
        other = ""
        if north and east and not common and abs(np.sin(2 * weakest)) < 0.35:
            alone = "latitude" if np.sin(weakest) > 0.5 else list(names)[1]
            other = f", or ask for one unknown with '# solve_for: {alone}'"
        raise NoSolutionError(
            f"{when}the bodies lie in too few directions to give {unknowns}: "
            f"add stars near azimuth {wanted}{other}"
        )
    if warn:
        book.warn(f"The geometry is weak: stars near azimuth {wanted} are missing.")
