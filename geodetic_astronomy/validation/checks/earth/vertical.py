"""The deflection of the vertical and the reductions to the normal."""

from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.earth.vertical import (
    astronomic_position,
    deflection_component,
    direction_correction_first_order,
    geodetic_zenith_distance_first_order,
    geoid_profile,
    laplace_azimuth,
    reduce_to_normal,
    vertical_deflection,
    vertical_deflection_first_order,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import angles, miss, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample

_TILTED = "a zenith tilted by erfa.ry and erfa.rz"


def _axes(longitude: Quantity, latitude: Quantity) -> Floats:
    """From terrestrial axes to up, east and north."""
    return erfa.ry(-rad(latitude), erfa.rz(rad(longitude), np.eye(3)))


class _Station(NamedTuple):
    latitude: Quantity
    longitude: Quantity
    xi: Quantity
    eta: Quantity

    @classmethod
    def drawn(cls, sample: Sample, limit: float, arcsec: float) -> "_Station":
        xi, eta = (sample.uniform(-arcsec, arcsec, 0) * u.arcsec for _ in range(2))
        return cls(sample.latitudes(limit), sample.longitudes(), xi, eta)

    def plumb_line(self) -> Floats:
        tilted = erfa.rz(rad(self.eta), _axes(self.longitude, self.latitude + self.xi))
        return tilted[..., 0, :]

    def geodetic(self, az: Quantity, alt: Quantity) -> tuple[Quantity, Quantity]:
        """Refer a line of sight to the normal."""
        local = unit_vector(az, alt)[..., ::-1]
        line = erfa.trxp(_axes(*angles(self.plumb_line())), local)
        return angles(erfa.rxp(_axes(self.longitude, self.latitude), line)[..., ::-1])


@check(
    vertical_deflection,
    also=[astronomic_position],
    oracle=_TILTED,
    domain="any station, deflections to 1°, both ways",
    bound=1 * u.uas,
)
def deflection(sample: Sample) -> Quantity:
    at = _Station.drawn(sample, 90, 3600)
    xi, eta = vertical_deflection(*angles(at.plumb_line())[::-1], at.latitude, at.longitude)
    return Quantity(
        [xi - at.xi, eta - at.eta, miss(astronomic_position(*at)[::-1], at.plumb_line())]
    )


@check(
    vertical_deflection_first_order,
    oracle=_TILTED,
    domain="|φ| ≤ 80°, ξ and η to 30″",
    bound=32 * u.mas,
    kind="approximation",
)
def deflection_first_order(sample: Sample) -> Errors:
    at = _Station.drawn(sample, 80, 30)
    found = vertical_deflection_first_order(*angles(at.plumb_line())[::-1], *at[:2])
    return Errors(np.hypot(found.xi - at.xi, found.eta - at.eta), at.latitude, "latitude")


@check(reduce_to_normal, oracle=_TILTED, domain="|φ| ≤ 89°, any sight, both ways", bound=1 * u.uas)
def to_the_normal(sample: Sample) -> Quantity:
    at, sight = _Station.drawn(sample, 89, 600), sample.sky()
    geodetic, given = at.geodetic(*sight), (at.latitude, at.xi, at.eta)
    there = miss(reduce_to_normal(*sight, *given), unit_vector(*geodetic))
    back = miss(reduce_to_normal(*geodetic, *given, inverse=True), unit_vector(*sight))
    return Quantity([there, back])


@check(
    laplace_azimuth,
    also=[direction_correction_first_order],
    oracle=_TILTED,
    domain="|φ| ≤ 80°, |h| ≤ 45°, ξ and η to 30″",
    bound=0.15 * u.arcsec,
    kind="approximation",
)
def laplace(sample: Sample) -> Errors:
    at, (az, alt) = _Station.drawn(sample, 80, 30), sample.sky(45)
    steep, level = at.geodetic(az, alt)[0], at.geodetic(az, 0 * alt)[0]
    whole = turn(laplace_azimuth(az, alt, at.latitude, at.xi, at.eta) - steep)
    part = direction_correction_first_order(az, alt, at.xi, at.eta) - turn(steep - level)
    return Errors(Quantity([whole, part]), at.latitude, "latitude")


@check(
    geodetic_zenith_distance_first_order,
    also=[deflection_component],
    oracle=_TILTED,
    domain="|φ| ≤ 80°, |h| ≤ 80°, ξ and η to 30″",
    bound=25 * u.mas,
    kind="approximation",
)
def zenith_distance(sample: Sample) -> Errors:
    at, (az, alt) = _Station.drawn(sample, 80, 30), sample.sky(80)
    lowered, z = alt - at.geodetic(az, alt)[1], 90 * u.deg - alt
    whole = geodetic_zenith_distance_first_order(az, z, at.xi, at.eta) - z
    errors = Quantity([whole, deflection_component(az, at.xi, at.eta)]) - lowered
    return Errors(errors, alt, "altitude")


@check(
    geoid_profile,
    oracle="a simulated geoid: a wave of 1 m and 200 km, on erfa.gd2gc",
    domain="winding lines of 20 stations up to 7 km apart, anywhere",
    bound=0.7 * u.mm,
    kind="approximation",
)
def geoid(sample: Sample) -> Errors:
    sample.size = 100
    start = unit_vector(*sample.sky())[:, np.newaxis]
    steps = sample.rng.uniform(-4e3, 4e3, (sample.size, 20, 3)) / 6.4e6
    lon, lat = angles(start + np.cumsum(steps, axis=1) - steps[:, :1])
    wave = unit_vector(*sample.sky())[:, np.newaxis] * 2 * np.pi / 2e5
    phase = erfa.pdp(wave, erfa.gd2gc(erfa.WGS84, rad(lon), rad(lat), 0))
    slope = erfa.rxp(_axes(lon, lat), erfa.sxp(np.cos(phase), wave)) * u.rad
    found = geoid_profile(EarthLocation.from_geodetic(lon, lat), -slope[..., 2], -slope[..., 1])
    return Errors(found - (np.sin(phase) - np.sin(phase[:, :1])) * u.m, np.arange(20), "station")
