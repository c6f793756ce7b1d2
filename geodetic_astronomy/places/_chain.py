"""The reduction chain: the steps that lead from a system's base to each kind of place.

The base of a system is the barycentric direction on the axes of its catalogue, without E-terms.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import erfa
import numpy as np

from geodetic_astronomy._core.dates import JULIAN_YEAR, JulianDate, warn_if_remote
from geodetic_astronomy._core.interpolation import interpolated
from geodetic_astronomy._core.quantities import Floats, one_of, radians
from geodetic_astronomy._core.vectors import Vector, as_matrices, r1, r3, transposed
from geodetic_astronomy.constants._physical import ABERRATION_CONSTANT, SPEED_OF_LIGHT
from geodetic_astronomy.constants.systems import CONSTANT_SYSTEMS, ConstantSystem
from geodetic_astronomy.corrections.aberration import _e_terms
from geodetic_astronomy.corrections.atmosphere import _Air
from geodetic_astronomy.corrections.nutation import _true_equator
from geodetic_astronomy.corrections.precession import _obliquity, _precession
from geodetic_astronomy.corrections.refraction import _MODELS
from geodetic_astronomy.earth._atomic import from_tt
from geodetic_astronomy.earth._instants import Instant
from geodetic_astronomy.earth._site import Site
from geodetic_astronomy.earth.polar_motion import _polar_motion_matrix
from geodetic_astronomy.places._steps import (
    Aberration,
    Deflection,
    Parallax,
    Place,
    Refraction,
    Rotation,
    Step,
    follow,
    undone,
)
from geodetic_astronomy.places._ties import between
from geodetic_astronomy.sky import _ephemeris
from geodetic_astronomy.sphere.coordinates import _horizon_matrix
from geodetic_astronomy.time.sidereal import _equation_of_equinoxes, _greenwich_mean

ICRS = CONSTANT_SYSTEMS["iau2006"]
#: Hour angles grow the other way from longitudes.
WESTWARDS = np.diag([1.0, -1.0, 1.0])


def _e_terms_on_base(tt: JulianDate, system: ConstantSystem) -> Vector:
    return _e_terms(tt).transformed(transposed(_precession(tt, system)))


def e_term_steps(tt: JulianDate, system: ConstantSystem) -> list[Step]:
    """Add the E-terms of an equinox, if the system's mean places have them."""
    if not system.e_terms:
        return []
    next_year = tt.plus(JULIAN_YEAR)
    return [Aberration(_e_terms_on_base(tt, system), lambda: _e_terms_on_base(next_year, system))]


def to_mean(equinox: JulianDate, system: ConstantSystem) -> list[Step]:
    """Lead to the mean equator and equinox."""
    return [*e_term_steps(equinox, system), Rotation(_precession(warn_if_remote(equinox), system))]


def to_ecliptic(equinox: JulianDate, system: ConstantSystem) -> list[Step]:
    """Lead to the mean ecliptic and equinox."""
    return [*to_mean(equinox, system), Rotation(r1(_obliquity(equinox, system)))]


class Observer(NamedTuple):
    """A point of view, on the axes of the base: au, and velocities in units of c."""

    position: Vector
    velocity: Vector
    from_sun: Vector


class Moment:
    """The slow quantities of one constant system at some instants, each computed once."""

    def __init__(self, tt: JulianDate, system: ConstantSystem) -> None:
        self.tt, self.system = warn_if_remote(tt), system

    @cached_property
    def _equator(self) -> Floats:
        def rows(tt: JulianDate) -> Floats:
            equator = _true_equator(tt, self.system)
            equation = _equation_of_equinoxes(tt, equator, self.system)
            elements = np.moveaxis(equator.matrix.reshape(*np.shape(equation), 9), -1, 0)
            return np.concatenate([elements, [equation]])

        return interpolated(rows, self.tt)

    @property
    def to_true_axes(self) -> Floats:
        """Matrix of precession and nutation."""
        elements = self._equator[:9]
        return as_matrices(elements.reshape(3, 3, *elements.shape[1:]))

    def sidereal_time(self, instant: Instant) -> Floats:
        """Greenwich apparent sidereal time in radians, not reduced to one turn."""
        return _greenwich_mean(instant, self.system) + self._equator[9]

    @cached_property
    def tdb(self) -> JulianDate:
        """The argument of the ephemerides."""
        return from_tt(self.tt, "tdb")

    @cached_property
    def _from_icrs(self) -> list[Step]:
        return between(ICRS, self.system, self.tt)

    def on_base(self, icrs: Vector) -> Vector:
        """Turn a vector from the axes of the ICRS to those of the system's catalogue."""
        if not self._from_icrs:
            return icrs
        return follow(self._from_icrs, Place(icrs)).direction * icrs.norm()

    @cached_property
    def geocentre(self) -> Observer:
        """The Earth's centre, its velocity scaled to the system's constant of aberration."""
        position, velocity, from_sun = map(self.on_base, _ephemeris.earth(self.tdb))
        velocity = velocity / SPEED_OF_LIGHT
        if self.system.e_terms:
            # The catalogue's E-terms stay in the place as they are; the rest scales with κ.
            elliptic = _e_terms_on_base(self.tt, self.system)
            scale = radians(self.system.aberration_constant, "κ") / ABERRATION_CONSTANT
            velocity = (velocity - elliptic) * scale + elliptic
        return Observer(position, velocity, from_sun)

    def to_view_of(self, observer: Observer) -> list[Step]:
        """Apply parallax, light deflection and aberration, keeping the axes."""
        bending = [Deflection(observer.from_sun)] if self.system.light_deflection else []
        return [Parallax(observer.position), *bending, Aberration(observer.velocity)]

    def to_true(self) -> list[Step]:
        """Lead to the barycentric place on the true equator and equinox."""
        return [*e_term_steps(self.tt, self.system), Rotation(self.to_true_axes)]

    def to_apparent(self) -> list[Step]:
        """Lead to the geocentric apparent place."""
        return [*self.to_view_of(self.geocentre), Rotation(self.to_true_axes)]


class Station:
    """A site at some instants."""

    def __init__(self, instant: Instant, site: Site, system: ConstantSystem) -> None:
        self.instant, self.site, self.moment = instant, site, Moment(instant.tt, system)

    @cached_property
    def rotations(self) -> list[Rotation]:
        """From the base to hour-angle axes: precession and nutation, sidereal time, the pole."""
        instant, moment = self.instant, self.moment
        angle = moment.sidereal_time(instant)
        if moment.system is ICRS:
            angle = angle + erfa.ufunc.sp00(*instant.tt)
        pole = _polar_motion_matrix(instant.pole_x, instant.pole_y)
        meridian = WESTWARDS @ r3(self.site.longitude)
        return [Rotation(matrix) for matrix in (moment.to_true_axes, r3(angle), pole, meridian)]

    @cached_property
    def to_local_axes(self) -> Floats:
        """The product of the `rotations`."""
        first, second, third, fourth = (rotation.matrix for rotation in self.rotations)
        return fourth @ third @ second @ first

    @cached_property
    def observer(self) -> Observer:
        """The site, moving with the Earth and about its axis."""
        to_base, centre = undone([*self.rotations]), self.moment.geocentre
        offset = follow(to_base, Place(self.site.position)).direction
        turning = follow(to_base, Place(self.site.velocity() / SPEED_OF_LIGHT)).direction
        return Observer(
            centre.position + offset, centre.velocity + turning, centre.from_sun + offset
        )

    def to_local(self) -> list[Step]:
        """Lead to topocentric hour angle and declination, referred to the conventional pole."""
        return [*self.moment.to_view_of(self.observer), *self.rotations]


def local_to_horizon(site: Site, air: _Air | None, model: str) -> list[Step]:
    """Lead on from hour angle and declination to azimuth and altitude."""
    steps: list[Step] = [Rotation(_horizon_matrix(site.latitude))]
    refraction = _MODELS[one_of(model, _MODELS, "refraction_model")]
    if air is not None and np.any(air.pressure != 0):
        extent = np.broadcast_shapes(*map(np.shape, (*air, site.latitude)))
        steps.append(Refraction(refraction(air, site), extent))
    return steps
