"""Barycentric positions from the ephemeris that astropy has selected; au and days, in the ICRS."""

from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import (
    get_body_barycentric_posvel,
    solar_system_ephemeris,
)

from geodetic_astronomy._core.dates import J2000, JulianDate
from geodetic_astronomy._core.interpolation import interpolated
from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy._core.vectors import Vector, vector_in
from geodetic_astronomy.exceptions import UnknownTargetError

# In the order of erfa.plan94, where 3 is the Earth-Moon barycentre.
_PLANETS = {
    "mercury": 1,
    "venus": 2,
    "mars": 4,
    "jupiter": 5,
    "saturn": 6,
    "uranus": 7,
    "neptune": 8,
}
BODIES = ("sun", "moon", *_PLANETS, "pluto")


class Earth(NamedTuple):
    """The Earth at an instant."""

    position: Vector
    velocity: Vector
    from_sun: Vector


def is_builtin() -> bool:
    """Whether astropy's ephemeris is ERFA's, which is then called without ERFA's own warnings."""
    return str(solar_system_ephemeris.get()).lower() == "builtin"


def _builtin_earth(tdb: JulianDate) -> Floats:
    heliocentric, barycentric, _ = erfa.ufunc.epv00(*tdb)
    vectors = barycentric["p"], barycentric["v"], heliocentric["p"]
    return np.moveaxis(np.concatenate(vectors, axis=-1), -1, 0)


def _from_kernel(body: str, tdb: JulianDate) -> tuple[Vector, Vector]:
    """Position and velocity; NaN where the date is NaN, which astropy would refuse."""
    blank = tdb.fraction * 0.0
    known = JulianDate(
        *(np.where(np.isnan(blank), *pair) for pair in zip((J2000, 0.0), tdb, strict=True))
    )
    where, how_fast = get_body_barycentric_posvel(body, known.as_time("tdb"))
    return vector_in(where, u.au, "position") * (1 + blank), vector_in(
        how_fast, u.au / u.d, "velocity"
    )


def earth(tdb: JulianDate) -> Earth:
    """Give the Earth's position and velocity."""
    if is_builtin():
        rows = interpolated(_builtin_earth, tdb)
        return Earth(Vector(*rows[:3]), Vector(*rows[3:6]), Vector(*rows[6:]))
    at, velocity = _from_kernel("earth", tdb)
    return Earth(at, velocity, at - position("sun", tdb))


def position(body: str, tdb: JulianDate) -> Vector:
    """Give the position of one of `BODIES`."""
    if not is_builtin():
        return _from_kernel(body, tdb)[0]
    if body == "pluto":
        raise UnknownTargetError("Pluto needs a JPL kernel: set astropy's solar_system_ephemeris.")
    now = earth(tdb)
    if body == "moon":
        return now.position + Vector.from_array(erfa.ufunc.moon98(*tdb)["p"])
    sun = now.position - now.from_sun
    if body == "sun":
        return sun
    with np.errstate(invalid="ignore"):  # a masked instant
        return sun + Vector.from_array(erfa.ufunc.plan94(*tdb, _PLANETS[body])[0]["p"])
