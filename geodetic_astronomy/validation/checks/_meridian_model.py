"""A transit instrument made of vectors (north, east, up). It uses no formula of the package."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.validation._oracles import rad
from geodetic_astronomy.validation._sample import Sample

ORACLE = "a vector model of the instrument, on erfa.hd2ae"


def root(function: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Solve ``function = 0`` element by element, by Newton's method."""
    x = start
    for _ in range(6):
        value = function(x)
        x = x - value * 1e-7 / (function(x + 1e-7) - value)
    return x


def star(ha: Floats, dec: Floats, latitude: Floats) -> Floats:
    """Give a star's direction."""
    return erfa.s2c(*erfa.hd2ae(ha, dec, latitude))


def as_time(values: Floats) -> Quantity:
    """Turn radians into seconds of time."""
    return values / erfa.DS2R * u.s


def as_angle(time: Quantity) -> Quantity:
    """Turn seconds of time into an angle."""
    return time.to_value(u.s) * erfa.DS2R * u.rad


def small(sample: Sample, limit: Quantity) -> Quantity:
    """Draw angles of either sign."""
    return sample.uniform(-1, 1, 0) * limit


def coin(sample: Sample) -> Floats:
    """Draw booleans."""
    return sample.rng.random(sample.size) < 0.5


@dataclass(frozen=True)
class Instrument:
    """An instrument with its errors, and a star about to cross it."""

    dec: Quantity
    latitude: Quantity
    lower: Floats
    i: Quantity
    k: Quantity
    c: Quantity

    @classmethod
    def drawn(cls, sample: Sample, errors: Quantity, limit: float = 89) -> "Instrument":
        """Draw instruments at any latitude, and stars up to a declination in degrees."""
        constants = (small(sample, errors) for _ in range(3))
        return cls(
            sample.uniform(-limit, limit, 0) * u.deg, sample.latitudes(), coin(sample), *constants
        )

    def but(self, **changes: Floats) -> "Instrument":
        """Change some of the fields."""
        return replace(self, **changes)

    @property
    def culmination(self) -> Floats:
        """The words for `lower`."""
        return np.where(self.lower, "lower", "upper")

    @property
    def west_end(self) -> Floats:
        """The direction of the axis."""
        return erfa.s2c(1.5 * np.pi - rad(self.k), rad(self.i))

    def bessel(self) -> tuple[Quantity, Quantity]:
        """Give m and n, by their definition."""
        ha, dec = erfa.ae2hd(*erfa.c2s(self.west_end), rad(self.latitude))
        return (np.pi / 2 - ha) * u.rad, dec * u.rad

    def early(self, *, aberration: bool = False) -> Quantity:
        """Give the time from the star's passage of the wire to its culmination."""
        dec, phi, axis = rad(self.dec), rad(self.latitude), self.west_end
        speed = erfa.pm(erfa.pvtob(0, phi, 0, 0, 0, 0, 0)["v"]) / erfa.CMPS
        velocity = erfa.sxp(speed, [0.0, 1, 0])

        def beyond_the_wire(ha: Floats) -> Floats:
            seen = star(ha, dec, phi)
            if aberration:
                seen = erfa.ab(seen, velocity, 1e9, np.sqrt(1 - speed**2))
            return erfa.sepp(seen, axis) - np.pi / 2 - rad(self.c)

        culmination = np.pi * self.lower
        return as_time(culmination - root(beyond_the_wire, culmination))

    def clock(self, ra: Quantity, *, aberration: bool = False) -> Quantity:
        """Give the sidereal time at which the star is on the wire, without reducing it to 24h."""
        return as_time(rad(ra) + np.pi * self.lower) - self.early(aberration=aberration)
