"""Seeded random inputs that include the awkward corners."""

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections.space_motion import CatalogueEntry


class Sample:
    """Draws arrays of `size` values. Each holds the ends of its range, at random places."""

    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(seed)
        #: A slow check lowers this before it draws.
        self.size = 500

    def including(self, values: Floats, *corners: float) -> Floats:
        """Put each corner in place of a few of the values."""
        repeated = np.tile(corners, 1 + len(values) // 100)[: len(values)]
        values[self.rng.permutation(len(values))[: len(repeated)]] = repeated
        return values

    def uniform(self, low: float, high: float, *corners: float) -> Floats:
        """Draw floats between two limits, with both limits and any further corners."""
        return self.including(self.rng.uniform(low, high, self.size), low, high, *corners)

    def longitudes(self) -> Quantity:
        """Draw right ascensions, azimuths or hour angles, with the exact quadrants."""
        return self.uniform(0, 360, 90, 180, 270) * u.deg

    def latitudes(self, limit: float = 90) -> Quantity:
        """Draw latitudes or declinations evenly over the sphere, up to a limit in degrees."""
        values = np.degrees(
            np.arcsin(self.rng.uniform(-1, 1, self.size) * np.sin(np.radians(limit)))
        )
        return self.including(values, -limit, 0, limit) * u.deg

    def sky(self, limit: float = 90) -> tuple[Quantity, Quantity]:
        """Draw points on the sphere, the poles included unless a limit in degrees excludes them."""
        return self.longitudes(), self.latitudes(limit)

    def times(self, first: float, last: float, scale: str = "tt") -> Time:
        """Draw instants between two Julian epochs."""
        days = (self.uniform(first, last) - 2000) * 365.25
        return Time(2451545 + np.floor(days), days % 1, format="jd", scale=scale)

    def sites(self, limit: float = 90) -> EarthLocation:
        """Draw stations from −400 m to 5,000 m, with the poles, the equator and the date line."""
        lon, lat = self.sky(limit)
        return EarthLocation.from_geodetic(lon, lat, self.uniform(-400, 5000) * u.m)

    def stars(self, limit: float = 90) -> CatalogueEntry:
        """Draw catalogue entries, up to the nearest and fastest that there are."""
        parallax = 10 ** self.uniform(0, 2.9)
        east, north = (self.uniform(-10, 10) * parallax * u.mas / u.yr for _ in range(2))
        receding = self.uniform(-110, 110) * u.km / u.s
        return CatalogueEntry(*self.sky(limit), east, north, parallax * u.mas, receding)
