"""The air at a station, and its refractive index."""

from dataclasses import dataclass, field
from typing import NamedTuple

import astropy.units as u
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats, refuse, value_in

__all__ = ["Atmosphere", "refractivity"]

_ZERO_CELSIUS = 273.15


class _Air(NamedTuple):
    """An atmosphere in hPa, K, a fraction and µm."""

    pressure: Floats
    temperature: Floats
    humidity: Floats
    wavelength: Floats

    def vapour_pressure(self) -> Floats:
        """In hPa."""
        p, t = self.pressure, self.temperature - _ZERO_CELSIUS
        saturated = 10 ** ((0.7859 + 0.03477 * t) / (1 + 0.00412 * t))
        saturated = saturated * (1 + p * (4.5e-6 + 6e-10 * t * t))
        return self.humidity * saturated * p / (p - (1 - self.humidity) * saturated)

    def refractivity(self) -> Floats:
        """Give n − 1."""
        wavenumber2 = 1 / self.wavelength**2
        dry = 77.53484e-6 + (4.39108e-7 + 3.666e-9 * wavenumber2) * wavenumber2
        return (dry * self.pressure - 11.2684e-6 * self.vapour_pressure()) / self.temperature


@dataclass(frozen=True, eq=False)
class Atmosphere:
    """The weather at a station, and the colour of the light.

    Parameters
    ----------
    pressure : `~astropy.units.Quantity` ['pressure']
        At the station, not reduced to sea level.
    temperature : `~astropy.units.Quantity` ['temperature']
        Of the air, in °C, K or °F.
    relative_humidity : float or `~astropy.units.Quantity`, optional
        From 0 to 1, or in percent.
    wavelength : `~astropy.units.Quantity` ['length'], optional
        By default 0.574 µm, for the eye.

    Examples
    --------
    >>> Atmosphere(760 * u.Torr, 283.15 * u.K).temperature
    <Quantity 10. deg_C>
    """

    pressure: Quantity
    temperature: Quantity
    relative_humidity: Floats = 0.0
    wavelength: Quantity = field(default_factory=lambda: 0.574 * u.micron)

    def __post_init__(self) -> None:
        temperature = self.temperature
        if isinstance(temperature, Quantity) and temperature.unit.is_equivalent(
            u.deg_C, u.temperature()
        ):
            temperature = temperature.to(u.deg_C, u.temperature())
        for name, given, unit, low, high in (
            ("pressure", self.pressure, u.hPa, 0, 1200),
            ("temperature", temperature, u.deg_C, -100, 70),
            ("relative_humidity", self.relative_humidity, u.one, 0, 1),
            ("wavelength", self.wavelength, u.micron, 0.2, 100),
        ):
            value = value_in(given, unit, name)
            rule = f"{name} must lie between {low} and {high} {unit}".strip()
            refuse((value < low) | (value > high), getattr(self, name), rule)
            object.__setattr__(self, name, value * unit)

    def _air(self) -> _Air:
        kelvin = self.temperature.value + _ZERO_CELSIUS
        return _Air(
            self.pressure.value, kelvin, self.relative_humidity.value, self.wavelength.value
        )


def refractivity(atmosphere: Atmosphere) -> Floats:
    r"""Refractive index of the air, less one.

    .. math:: n - 1 = 10^{-6} \left[ \left(77.53484 + \frac{0.439108}{\lambda^2}
        + \frac{0.003666}{\lambda^4}\right) p - 11.2684\, e \right] / T

    with the pressure :math:`p` and vapour pressure :math:`e` in hPa, :math:`T` in K and
    :math:`\lambda` in µm.

    Parameters
    ----------
    atmosphere : Atmosphere
        The weather and the wavelength.

    Returns
    -------
    float or `~numpy.ndarray`

    References
    ----------
    [Ogrizovic2007]_ §5.1.1 for the form; the coefficients are the modern ones of [ERFA]_ ``refco``.

    Examples
    --------
    >>> print(round(refractivity(Atmosphere(1013.25 * u.hPa, 0 * u.deg_C)), 7))
    0.0002927
    """
    return atmosphere._air().refractivity()
