"""Observations simulated with ERFA, for the checks of the classical determinations."""

from __future__ import annotations

from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.validation._oracles import horizon_by_erfa, rad, turn
from geodetic_astronomy.validation._sample import Sample

SIMULATED = "observations simulated with erfa.hd2ae and erfa.ae2hd"


def signs(sample: Sample) -> np.ndarray:
    """Draw +1 and −1."""
    return sample.rng.choice([-1, 1], sample.size)


def star_at(az: Quantity, alt: Quantity, latitude: Quantity) -> tuple[Quantity, Quantity]:
    """Give the hour angle and declination of the star that stands there."""
    ha, dec = erfa.ae2hd(rad(az), rad(alt), rad(latitude))
    return ha * u.rad, dec * u.rad


def east_or_west(ha: Quantity) -> np.ndarray:
    """Name the side of the meridian."""
    return np.where(np.sin(ha) < 0, "east", "west")


def as_clock(angle: Quantity) -> Quantity:
    """Turn an angle into time, with 24 hours to the turn."""
    return angle.to_value(u.hourangle) * u.h


class PoleStarPair(NamedTuple):
    """Pointings at a pole star and an auxiliary star, in either hemisphere."""

    latitude: Quantity
    ha: Quantity
    dec: Quantity
    star_ha: Quantity
    star_dec: Quantity
    az: Quantity
    alt: Quantity
    star_alt: Quantity
    #: Clockwise from the pole star to the other.
    angle: Quantity

    @classmethod
    def at(cls, *given: Quantity) -> PoleStarPair:
        """Observe, from the first five fields."""
        latitude, ha, dec, star_ha, star_dec = given
        az, alt = horizon_by_erfa(ha, dec, latitude)
        star_az, star_alt = horizon_by_erfa(star_ha, star_dec, latitude)
        return cls(latitude, ha, dec, star_ha, star_dec, az, alt, star_alt, turn(star_az - az))

    @classmethod
    def drawn(cls, sample: Sample, *, on_one_hour_circle: bool = True) -> PoleStarPair:
        """Draw stars that culminate 5° to 15° poleward of the zenith, or 15° to 45° from it."""
        pole, height = signs(sample), sample.uniform(20, 60)
        beyond = np.where(signs(sample) > 0, sample.uniform(5, 15), sample.uniform(-45, -15))
        star_ha = signs(sample) * sample.uniform(3, 177, 90) * u.deg
        apart = 90 + 90 * signs(sample) if on_one_hour_circle else sample.uniform(0, 360)
        degrees = height, sample.uniform(88.9, 89.5), height + beyond
        latitude, dec, star_dec = (pole * each * u.deg for each in degrees)
        return cls.at(latitude, star_ha + apart * u.deg, dec, star_ha, star_dec)

    @property
    def opposite(self) -> np.ndarray:
        """Whether the stars are on either side of the pole."""
        return np.cos(self.star_ha - self.ha) < 0

    def on_lower_branch(self) -> np.ndarray:
        """Whether the angle changes as it does with the star below the pole."""
        step = 1 * u.arcsec
        later = self.at(self.latitude, self.ha + step, self.dec, self.star_ha + step, self.star_dec)
        return (turn(later.angle - self.angle) > 0) == (self.dec > 0)
