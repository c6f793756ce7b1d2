"""The four systems of constants and models in which a reduction can be made."""

from dataclasses import dataclass
from types import MappingProxyType

import astropy.units as u
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import ARCSEC, one_of
from geodetic_astronomy.constants._physical import ABERRATION_CONSTANT

__all__ = ["CONSTANT_SYSTEMS", "ConstantSystem", "get_constant_system"]


@dataclass(frozen=True, eq=False)
class ConstantSystem:
    """The constants of one system, and the names of its models."""

    #: What ``constant_system=`` takes.
    name: str
    #: The catalogue system: ``"fk4"``, ``"fk5"`` or ``"icrs"``.
    catalogue: str
    #: The theory of precession and the obliquity: ``"newcomb"``, ``"lieske"`` or ``"iau2006"``.
    precession: str
    #: The nutation series: ``"woolard"``, ``"iau1980"`` or ``"iau2000a"``.
    nutation: str
    #: The expression for sidereal time: ``"newcomb"``, ``"iau1982"`` or ``"iau2006"``.
    sidereal_time: str
    #: The constant of annual aberration.
    aberration_constant: Quantity
    #: Whether mean places contain the elliptic terms of aberration.
    e_terms: bool
    #: Whether the Sun deflects light.
    light_deflection: bool
    #: The equinox of the catalogue. Its letter tells whether epochs are Besselian or Julian.
    standard_equinox: str


def _arcseconds(value: float) -> Quantity:
    quantity = value * u.arcsec
    quantity.flags.writeable = False
    return quantity


def _before_1984(name: str, aberration: float) -> ConstantSystem:
    kappa = _arcseconds(aberration)
    return ConstantSystem(name, "fk4", "newcomb", "woolard", "newcomb", kappa, True, False, "B1950")


def _since_1984(name: str, catalogue: str, *models: str) -> ConstantSystem:
    precession, nutation, sidereal = models
    kappa = _arcseconds(ABERRATION_CONSTANT / ARCSEC)
    return ConstantSystem(
        name, catalogue, precession, nutation, sidereal, kappa, False, True, "J2000"
    )


#: The systems by name, oldest first.
CONSTANT_SYSTEMS = MappingProxyType(
    {
        system.name: system
        for system in (
            _before_1984("newcomb", 20.47),  # Ševarlić and Brkić §1.3.3
            _before_1984("iau1964", 20.496),  # Kulikov §60
            _since_1984("iau1976", "fk5", "lieske", "iau1980", "iau1982"),  # Ogrizović ch. 5, 6
            _since_1984("iau2006", "icrs", "iau2006", "iau2000a", "iau2006"),
        )
    }
)


def get_constant_system(name: str = "iau2006") -> ConstantSystem:
    """Look a constant system up by its name.

    Parameters
    ----------
    name : {"newcomb", "iau1964", "iau1976", "iau2006"}
        The name.

    Returns
    -------
    ConstantSystem

    Examples
    --------
    >>> get_constant_system("newcomb").aberration_constant
    <Quantity 20.47 arcsec>
    """
    return CONSTANT_SYSTEMS[one_of(name, CONSTANT_SYSTEMS, "constant_system")]
