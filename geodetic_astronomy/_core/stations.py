"""A station's latitude, longitude and height, given as quantities or as an EarthLocation.

Only arguments that are geographic come this way. `value_in` refuses a location for any other.
"""

import astropy.units as u
from astropy.coordinates import EarthLocation
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import (
    Floats,
    as_quantity,
    described,
    latitude_radians,
    radians,
    value_in,
    warn_if,
)
from geodetic_astronomy.exceptions import GeodeticAstronomyWarning

#: Defaults, which are told from a zero that the user gave by their identity.
GREENWICH, SEA_LEVEL = 0 * u.deg, 0 * u.m


def _coordinate(given: Quantity, which: str, name: str) -> Quantity:
    if isinstance(given, EarthLocation):
        return getattr(given.to_geodetic("WGS84"), which)
    angle = as_quantity(given, name)
    if not isinstance(angle, Quantity):
        raise u.UnitTypeError(
            f"{name} needs a unit, such as deg, or must be an EarthLocation; got {described(given)}"
        )
    return angle


def as_latitude(latitude: Quantity, name: str = "latitude") -> Quantity:
    """Take an angle as it is, and of a location its latitude on WGS 84."""
    return _coordinate(latitude, "lat", name)


def as_longitude(longitude: Quantity, name: str = "longitude") -> Quantity:
    """Take an angle as it is, and of a location its longitude east of Greenwich."""
    return _coordinate(longitude, "lon", name)


def station_latitude(latitude: Quantity, name: str = "latitude") -> Floats:
    """Give a geographic latitude in radians."""
    return latitude_radians(as_latitude(latitude, name), name)


def station_longitude(longitude: Quantity, name: str = "longitude") -> Floats:
    """Give a geographic longitude in radians, positive east."""
    return radians(as_longitude(longitude, name), name)


def station_height(height: Quantity, latitude: Quantity | None) -> Floats:
    """Give a station's height in metres. If none is given, a location as ``latitude`` has it."""
    if height is SEA_LEVEL and isinstance(latitude, EarthLocation):
        height = latitude
    if isinstance(height, EarthLocation):
        height = height.to_geodetic("WGS84").height
    return value_in(height, u.m, "height")


def warn_of_own_location(time: Time, longitude: Quantity, name: str = "time") -> None:
    """Warn if the longitude is left at Greenwich although the time carries a location."""
    warn_if(
        longitude is GREENWICH and getattr(time, "location", None) is not None,
        f"The location of {name} is not used: without a longitude the meridian is Greenwich. "
        f"Give longitude={name}.location for the local one, or longitude=0 * u.deg.",
        GeodeticAstronomyWarning,
    )


def star_and_station(dec: Quantity, latitude: Quantity) -> tuple[Floats, Floats]:
    """Give a declination and a geographic latitude in radians."""
    return latitude_radians(dec, "dec"), station_latitude(latitude)
