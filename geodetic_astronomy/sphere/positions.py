"""The named pairs in which formulas return a position or a small displacement.

Every displacement is "displaced minus undisplaced": add it to the coordinate. None includes the
cosine of the latitude-like coordinate.
"""

from typing import NamedTuple

from astropy.coordinates import Angle, Latitude, Longitude

from geodetic_astronomy._core.quantities import latitude, longitude, signed_longitude
from geodetic_astronomy._core.vectors import Vector

__all__ = [
    "Ecliptic",
    "EclipticShift",
    "Equatorial",
    "EquatorialShift",
    "Geographic",
    "Horizontal",
    "HorizontalShift",
    "HourAngleDec",
    "HourAngleShift",
]


class Equatorial(NamedTuple):
    """Right ascension and declination."""

    ra: Longitude
    dec: Latitude


class HourAngleDec(NamedTuple):
    """Hour angle, positive west within ±180°, and declination."""

    ha: Longitude
    dec: Latitude


class Horizontal(NamedTuple):
    """Azimuth from north through east, and altitude."""

    az: Longitude
    alt: Latitude


class Ecliptic(NamedTuple):
    """Ecliptic longitude and latitude."""

    lon: Longitude
    lat: Latitude


class Geographic(NamedTuple):
    """Latitude, and longitude positive east within ±180°."""

    latitude: Latitude
    longitude: Longitude


class EquatorialShift(NamedTuple):
    """Changes of right ascension and declination."""

    d_ra: Angle
    d_dec: Angle


class HourAngleShift(NamedTuple):
    """Changes of hour angle and declination."""

    d_ha: Angle
    d_dec: Angle


class HorizontalShift(NamedTuple):
    """Changes of azimuth and altitude."""

    d_az: Angle
    d_alt: Angle


class EclipticShift(NamedTuple):
    """Changes of ecliptic longitude and latitude."""

    d_lon: Angle
    d_lat: Angle


def _equatorial(vector: Vector) -> Equatorial:
    ra, dec = vector.angles()
    return Equatorial(longitude(ra), latitude(dec))


def _hour_angle_dec(vector: Vector) -> HourAngleDec:
    ha, dec = vector.angles()
    return HourAngleDec(signed_longitude(ha), latitude(dec))
