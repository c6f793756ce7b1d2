"""Two-part Julian dates: the float form of an instant in a known time scale."""

from __future__ import annotations

from typing import NamedTuple

from astropy.time import Time

from geodetic_astronomy._core.quantities import Floats

DAY = 86400.0
JULIAN_YEAR = 365.25
JULIAN_CENTURY = 36525.0
#: The tropical year of 1900, in days.
BESSELIAN_YEAR = 365.242198781

J2000 = 2451545.0
#: 1900 January 0.5, the origin of Newcomb's and Woolard's expressions.
J1900 = 2415020.0
B1900 = 2415020.31352
B1950 = B1900 + 50 * BESSELIAN_YEAR


class JulianDate(NamedTuple):
    """A date as the sum of two floats. ``*date`` unpacks into ERFA's arguments."""

    day: Floats
    fraction: Floats

    def days_since(self, origin: float) -> Floats:
        """Days from a Julian date."""
        return (self.day - origin) + self.fraction

    def centuries_since(self, origin: float) -> Floats:
        """Julian centuries from a Julian date."""
        return self.days_since(origin) / JULIAN_CENTURY

    def days_after(self, other: JulianDate) -> Floats:
        """Days from another date in the same scale."""
        return (self.day - other.day) + (self.fraction - other.fraction)

    def plus(self, days: Floats) -> JulianDate:
        """Add days."""
        return JulianDate(self.day, self.fraction + days)

    def as_time(self, scale: str) -> Time:
        """Turn into astropy's kind."""
        return Time(self.day, self.fraction, format="jd", scale=scale)
