"""Whether the bodies of a book are spread well enough to give a position, and which are missing."""

from collections.abc import Collection

import numpy as np

from geodetic_astronomy._core.quantities import Floats

# The RMS of the direction cosines along the weakest direction; an even spread gives 0.71, and two
# lines of position that cross at 29° give this.
_WEAK = 0.25
_BIN = np.radians(5)
_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def _named(az: float) -> str:
    degrees = round(np.degrees(az)) % 360
    return f"{degrees}° ({_POINTS[round(degrees / 45) % 8]})"


def _widest_gap(az: Floats) -> float:
    gaps = np.diff(az, append=az[0] + 2 * np.pi)
    return float(az[np.argmax(gaps)] + gaps.max() / 2)


def lacking(az: Floats, names: Collection[str]) -> tuple[str, str] | None:
    """Name the azimuths that the unknowns lack, and any one unknown that the others would give."""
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
        return None
    weakest = np.arctan2(axes[1, 0], axes[0, 0]) % np.pi if north and east else np.pi / 2 * east
    if common and north and east:
        first = _widest_gap(az)
        second = _widest_gap(np.sort(np.append(az, first % (2 * np.pi))))
        return f"{_named(first)} and {_named(second)}", ""
    alone = ""
    if north and east and abs(np.sin(2 * weakest)) < 0.35:
        alone = "latitude" if np.sin(weakest) > 0.5 else list(names)[1]
    return f"{_named(weakest)} {'and' if common else 'or'} {_named(weakest + np.pi)}", alone


def refusal(az: Floats, names: Collection[str], error: str = "") -> str | None:
    """Say why the bodies cannot give the unknowns, if their directions are the reason."""
    if (found := lacking(az, names)) is None:
        return None
    unknowns = " and ".join(name for name in names if name != "altitude_error")
    unknowns += " beside the common error of altitude" * ("altitude_error" in names)
    size = f" to better than {error}" * bool(error)
    other = f", or ask for one unknown with '# solve_for: {found[1]}'" * bool(found[1])
    return (
        f"the bodies lie in too few directions to give {unknowns}{size}: "
        f"add stars near azimuth {found[0]}{other}"
    )
