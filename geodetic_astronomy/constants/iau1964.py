"""The IAU 1964 system: its primary constants, and those derived from them."""

# ruff: noqa: RUF009  (_constant makes a field with a factory)

from dataclasses import dataclass, field, fields
from types import MappingProxyType
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.units import Quantity

from geodetic_astronomy._core.dates import DAY
from geodetic_astronomy._core.quantities import Floats, angle, refuse, value_in
from geodetic_astronomy.constants._orbits import GAUSS_CONSTANT, GENERAL_PRECESSION
from geodetic_astronomy.constants._physical import EARTH_ROTATION_RATE

__all__ = [
    "IAU1964",
    "RECIPROCAL_MASSES",
    "DerivedConstants",
    "PrimaryConstants",
    "derived_constants",
]

_GM = u.m**3 / u.s**2


def _constant(value: float, unit: u.UnitBase = u.one) -> Any:
    return field(default_factory=lambda: value * unit, metadata={"unit": unit})


@dataclass(frozen=True, kw_only=True, eq=False)
class PrimaryConstants:
    """The defining and primary constants. Any that are left out have their values of 1964.

    References
    ----------
    [Kulikov]_ §60 and appendix VII.

    Examples
    --------
    >>> PrimaryConstants(astronomical_unit=149.5e6 * u.km).astronomical_unit
    <Quantity 1.495e+11 m>
    """

    #: Of 1900, in ephemeris seconds.
    tropical_year: Quantity = _constant(31556925.9747, u.s)
    #: k, which defines the astronomical unit.
    gauss_constant: Quantity = _constant(GAUSS_CONSTANT)
    #: A.
    astronomical_unit: Quantity = _constant(149600e6, u.m)
    #: c.
    speed_of_light: Quantity = _constant(299792.5e3, u.m / u.s)
    #: The Earth's.
    equatorial_radius: Quantity = _constant(6378160.0, u.m)
    #: The Earth's dynamical form factor.
    j2: Quantity = _constant(0.0010827)
    #: GE, the geocentric gravitational constant.
    gm_earth: Quantity = _constant(398603e9, _GM)
    #: μ, in Earth masses.
    moon_mass: Quantity = _constant(1 / 81.30)
    #: Sidereal, in 1900.
    moon_mean_motion: Quantity = _constant(2.661699489e-6, u.rad / u.s)
    #: In longitude, in a tropical century at 1900.
    general_precession: Quantity = _constant(GENERAL_PRECESSION[0], u.arcsec)
    #: In 1900.
    obliquity: Quantity = _constant(84428.26, u.arcsec)
    #: N, in 1900.
    nutation_constant: Quantity = _constant(9.210, u.arcsec)

    def __post_init__(self) -> None:
        for each in fields(self):
            given, unit = getattr(self, each.name), each.metadata["unit"]
            stored = Quantity(value_in(given, unit, each.name), unit)
            refuse(stored.value <= 0, given, f"{each.name} must be positive")
            stored.flags.writeable = False
            object.__setattr__(self, each.name, stored)


#: The system as it was adopted.
IAU1964 = PrimaryConstants()

#: The Sun's mass over each planet's, as the system lists them. That of the Earth with the Moon was
#: knowingly left at its old value, which `derived_constants` does not reproduce.
RECIPROCAL_MASSES = MappingProxyType(
    {
        "mercury": 6000000.0,
        "venus": 408000.0,
        "earth and moon": 329390.0,
        "mars": 3093500.0,
        "jupiter": 1047.355,
        "saturn": 3501.6,
        "uranus": 22869.0,
        "neptune": 19314.0,
        "pluto": 360000.0,
    }
)


class DerivedConstants(NamedTuple):
    """The constants that follow from the primary ones. Ratios are plain numbers."""

    solar_parallax: Angle
    #: For one astronomical unit.
    light_time: Quantity
    aberration_constant: Angle
    flattening: Floats
    gm_sun: Quantity
    sun_over_earth: Floats
    sun_over_earth_and_moon: Floats
    #: The perturbed mean distance.
    moon_distance: Quantity
    #: The sine of the Moon's parallax, written as an angle.
    moon_sine_parallax: Angle
    moon_parallax: Angle
    lunar_inequality: Angle
    parallactic_inequality: Angle


def _primary(primary: PrimaryConstants) -> PrimaryConstants:
    if not isinstance(primary, PrimaryConstants):
        raise TypeError(f"primary must be a PrimaryConstants; got {type(primary).__name__}")
    return primary


def _flattening(radius: Floats, j2: Floats, gm: Floats) -> Floats:
    """Apply Clairaut's theorem to second order. The book gives only the result."""
    f = 0.0
    for _ in range(6):  # each pass gains more than two digits
        m = (EARTH_ROTATION_RATE / DAY) ** 2 * radius**3 * (1 - f) / gm
        f = 1.5 * j2 + m / 2 + f**2 / 2 - f * m / 7
    return f


def derived_constants(primary: PrimaryConstants = IAU1964) -> DerivedConstants:
    r"""Derive the remaining constants of the system from the primary ones.

    With :math:`k' = k / 86400`,

    .. math::

        \begin{aligned}
        \sin\pi_\odot &= a_e / A & \kappa &= F_1 k' A / c & GS &= A^3 k'^2 \\
        a_M &= F_2 \sqrt[3]{GE (1 + \mu) / n^2} & L &= \frac{\mu}{1 + \mu} \frac{a_M}{A} &
        P &= F_3 \frac{1 - \mu}{1 + \mu} \frac{a_M}{A}
        \end{aligned}

    where :math:`F_1 = 1.000142`, :math:`F_2 = 0.999093142` and :math:`F_3 = 49853.2''` come from
    the theories of the Sun and the Moon. The flattening is that of the level ellipsoid,

    .. math:: f = \tfrac32 J_2 + \tfrac12 m + \tfrac12 f^2 - \tfrac17 f m, \qquad
        m = \omega^2 a_e^3 (1 - f) / GE

    Parameters
    ----------
    primary : PrimaryConstants, optional
        Other values show how an error in one constant spreads through the system. They broadcast.

    Returns
    -------
    DerivedConstants

    References
    ----------
    [Kulikov]_ §60 and appendix VII.

    Examples
    --------
    >>> derived_constants().aberration_constant.round(4)
    <Angle 20.4958 arcsec>
    """
    au, radius = _primary(primary).astronomical_unit.value, primary.equatorial_radius.value
    k, mu, gm = primary.gauss_constant.value / DAY, primary.moon_mass.value, primary.gm_earth.value
    light_time, gm_sun = au / primary.speed_of_light.value, au**3 * k**2
    moon = 0.999093142 * np.cbrt(gm * (1 + mu) / primary.moon_mean_motion.value**2)
    return DerivedConstants(
        solar_parallax=angle(np.arcsin(radius / au), u.arcsec),
        light_time=light_time * u.s,
        aberration_constant=angle(1.000142 * k * light_time, u.arcsec),
        flattening=_flattening(radius, primary.j2.value, gm),
        gm_sun=gm_sun * _GM,
        sun_over_earth=gm_sun / gm,
        sun_over_earth_and_moon=gm_sun / (gm * (1 + mu)),
        moon_distance=moon * u.m,
        moon_sine_parallax=angle(radius / moon, u.arcsec),
        moon_parallax=angle(np.arcsin(radius / moon), u.arcsec),
        lunar_inequality=angle(mu / (1 + mu) * moon / au, u.arcsec),
        parallactic_inequality=Angle(49853.2 * (1 - mu) / (1 + mu) * moon / au, u.arcsec),
    )
