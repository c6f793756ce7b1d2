"""Comparing catalogues of star places, and combining them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import (
    Floats,
    angle,
    latitude_radians,
    number_in,
    radians,
    refuse,
    unit_of,
    value_in,
    wrap,
)
from geodetic_astronomy._core.vectors import Vector, direction
from geodetic_astronomy.instruments._meridian import series
from geodetic_astronomy.sphere.positions import Equatorial, EquatorialShift, _equatorial

__all__ = ["SystematicDifferences", "ZoneMeans", "systematic_differences", "weighted_mean_place"]

_DEC_ZONE = 5 * u.deg
_RA_ZONE = 1 * u.hourangle


class ZoneMeans(NamedTuple):
    """Mean differences in the zones of one argument that hold any stars."""

    #: The mean argument of the zone's stars, weighted as the differences are.
    centre: Quantity
    difference: Angle
    stars: Floats


def _curve(zones: ZoneMeans, at: Floats, period: float | None = None) -> Floats:
    centres = zones.centre.value if zones.centre.unit == u.mag else radians(zones.centre, "centre")
    return np.interp(at, centres, radians(zones.difference, "difference"), period=period)


@dataclass(frozen=True)
class SystematicDifferences:
    r"""The reduction of one catalogue to another: reference minus catalogue.

    .. math:: \Delta\alpha = \Delta\alpha_\delta + \Delta\alpha_\alpha + \Delta\alpha_m, \qquad
              \Delta\delta = \Delta\delta_\delta + \Delta\delta_\alpha

    No difference of right ascension includes :math:`\cos\delta`.
    """

    ra_by_dec: ZoneMeans
    ra_by_ra: ZoneMeans
    #: None if no magnitudes were given.
    ra_by_magnitude: ZoneMeans | None
    dec_by_dec: ZoneMeans
    dec_by_ra: ZoneMeans
    #: What is left for each of the common stars.
    residuals: EquatorialShift

    def shift(self, ra: Quantity, dec: Quantity, magnitude: Any = None) -> EquatorialShift:
        """Give what to add to places of the catalogue to bring them to the reference system.

        The curves are straight between the centres of the zones, and level beyond the outermost.

        Parameters
        ----------
        ra, dec : `~astropy.units.Quantity` ['angle']
            Places in the catalogue.
        magnitude : float or array, optional
            Needed if the comparison had magnitudes.

        Returns
        -------
        `~geodetic_astronomy.sphere.positions.EquatorialShift`
        """
        alpha, delta = radians(ra, "ra"), latitude_radians(dec, "dec")
        d_ra = _curve(self.ra_by_dec, delta) + _curve(self.ra_by_ra, alpha, 2 * np.pi)
        d_dec = _curve(self.dec_by_dec, delta) + _curve(self.dec_by_ra, alpha, 2 * np.pi)
        if self.ra_by_magnitude is not None:
            if magnitude is None:
                raise ValueError("magnitude is needed: the comparison has a magnitude equation")
            d_ra = d_ra + _curve(self.ra_by_magnitude, number_in(magnitude, u.mag, "magnitude"))
        return EquatorialShift(angle(d_ra, u.arcsec), angle(d_dec, u.arcsec))


def _zone_means(
    argument: Floats, width: Floats, unit: u.UnitBase, differences: Floats, weights: Floats
) -> ZoneMeans:
    # The small term keeps a star on a zone's lower edge inside it, whatever the rounding.
    _, zone, stars = np.unique(
        np.floor(argument / width + 1e-9), return_inverse=True, return_counts=True
    )
    centre, mean = (
        np.bincount(zone, weights * each) / np.bincount(zone, weights)
        for each in (argument, differences)
    )
    centre = centre * u.mag if unit == u.mag else angle(centre, unit)
    return ZoneMeans(centre, angle(mean, u.arcsec), stars)


def systematic_differences(
    ra: Quantity,
    dec: Quantity,
    reference_ra: Quantity,
    reference_dec: Quantity,
    *,
    magnitude: Any = None,
    dec_zone: Quantity = _DEC_ZONE,
    ra_zone: Quantity = _RA_ZONE,
    magnitude_zone: Any = 1.0,
) -> SystematicDifferences:
    r"""Systematic differences between two catalogues, from the stars that they share.

    The differences are averaged in zones of declination, and that curve is removed. What is left
    is averaged in zones of right ascension and then, for right ascensions only, of magnitude. A
    difference of right ascension has the weight :math:`\cos^2\delta`. The curves separate as far
    as the stars are evenly spread.

    Parameters
    ----------
    ra, dec, reference_ra, reference_dec : `~astropy.units.Quantity` ['angle']
        The places in both catalogues, for one equinox and epoch.
    magnitude : array, optional
        The stars' magnitudes, to find the magnitude equation.
    dec_zone, ra_zone : `~astropy.units.Quantity` ['angle'], optional
        Widths of the zones, which start at zero.
    magnitude_zone : float, optional
        The same in magnitude.

    Returns
    -------
    `SystematicDifferences`

    References
    ----------
    [Blazhko]_ §183.

    Examples
    --------
    >>> ra, dec = [10, 200, 10, 200] * u.deg, [1, 1, 31, 31] * u.deg
    >>> reference = dec + [0.1, 0.3, 0.5, 0.7] * u.arcsec
    >>> systematic_differences(ra, dec, ra, reference).dec_by_dec.difference.round(3)
    <Angle [0.2, 0.6] arcsec>
    """
    alpha, delta, alpha_0, delta_0, brightness = series(
        ra=radians(ra, "ra") % (2 * np.pi),
        dec=latitude_radians(dec, "dec"),
        reference_ra=radians(reference_ra, "reference_ra"),
        reference_dec=latitude_radians(reference_dec, "reference_dec"),
        magnitude=0.0 if magnitude is None else number_in(magnitude, u.mag, "magnitude"),
    )
    widths = {
        "dec_zone": radians(dec_zone, "dec_zone"),
        "ra_zone": radians(ra_zone, "ra_zone"),
        "magnitude_zone": number_in(magnitude_zone, u.mag, "magnitude_zone"),
    }
    for name, width in widths.items():
        if not width > 0:
            raise ValueError(f"{name} must be positive")

    def by_place(left: Floats, weights: Floats) -> tuple[ZoneMeans, ZoneMeans, Floats]:
        by_dec = _zone_means(delta, widths["dec_zone"], u.deg, left, weights)
        left = left - _curve(by_dec, delta)
        by_ra = _zone_means(alpha, widths["ra_zone"], u.hourangle, left, weights)
        return by_dec, by_ra, left - _curve(by_ra, alpha, 2 * np.pi)

    weights, by_magnitude = np.cos(delta) ** 2, None
    ra_by_dec, ra_by_ra, d_ra = by_place(wrap(alpha_0 - alpha), weights)
    dec_by_dec, dec_by_ra, d_dec = by_place(delta_0 - delta, np.ones_like(delta))
    if magnitude is not None:
        by_magnitude = _zone_means(brightness, widths["magnitude_zone"], u.mag, d_ra, weights)
        d_ra = d_ra - _curve(by_magnitude, brightness)
    left = EquatorialShift(angle(d_ra, u.arcsec), angle(d_dec, u.arcsec))
    return SystematicDifferences(ra_by_dec, ra_by_ra, by_magnitude, dec_by_dec, dec_by_ra, left)


def weighted_mean_place(ra: Quantity, dec: Quantity, weights: Any = 1.0) -> Equatorial:
    """Place of a star in a compiled catalogue: the weighted mean of its places in several.

    The mean is of unit vectors, so it holds across 0h and at the poles.

    Parameters
    ----------
    ra, dec : `~astropy.units.Quantity` ['angle']
        The places on one system, the catalogues along the last axis; NaN where one lacks the star.
    weights : float or array, optional
        The catalogues' weights.

    Returns
    -------
    `~geodetic_astronomy.sphere.positions.Equatorial`
        NaN for a star without any weight.

    References
    ----------
    [Blazhko]_ §183.

    Examples
    --------
    >>> weighted_mean_place([359.999, 0.003] * u.deg, [0, 0] * u.deg, [1, 3]).ra.round(6)
    <Longitude 0.002 deg>
    """
    weight = value_in(weights, unit_of(weights, "weights"), "weights")
    refuse(weight < 0, weight, "weights must not be negative")
    terms = np.atleast_2d((direction(ra, dec) * weight).to_array())
    missing = np.isnan(terms).any(axis=-1, keepdims=True)
    total = Vector.from_array(np.sum(np.where(missing, 0.0, terms), axis=-2))
    return _equatorial(total * np.where(total.norm() > 0, 1.0, np.nan))
