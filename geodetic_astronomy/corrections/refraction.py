"""Astronomical refraction, in the models that the frames offer."""

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats, angle, warn_if, zenith_radians
from geodetic_astronomy.corrections.atmosphere import Atmosphere, _Air
from geodetic_astronomy.earth._site import Site

__all__ = ["refraction_tangent_series"]

_SERIES_RANGE, _SERIES_END = np.radians(80), np.radians(85)


class _TangentSeries:
    """Refraction as a function of the observed zenith distance, and its inverse."""

    def __init__(self, air: _Air, site: Site | None = None) -> None:
        gamma = air.refractivity()
        beta = 4.4474e-6 * air.temperature  # height of the homogeneous atmosphere in Earth radii
        self._a, self._b = gamma * (1 - beta), -gamma * (beta - gamma / 2)

    def _series(self, observed: Floats) -> Floats:
        tangent = np.tan(np.minimum(observed, _SERIES_END))
        # The series turns negative near the horizon. Taper it to zero at the nadir instead.
        taper = np.minimum((np.pi - observed) / (np.pi - _SERIES_END), 1)
        return (self._a + self._b * tangent * tangent) * tangent * taper

    def at_observed(self, observed: Floats) -> Floats:
        """Give the refraction to add to an observed zenith distance."""
        warn_if(observed > _SERIES_RANGE, "The tangent series holds to 80° from the zenith only.")
        return self._series(observed)

    def at_true(self, true: Floats) -> Floats:
        """Give the refraction to subtract from a true zenith distance."""
        rho = self._series(true)
        for _ in range(6):  # each pass divides the error by 25 or more
            rho = self._series(true - rho)
        return self.at_observed(true - rho)


#: What the frames' ``refraction_model`` may name.
_MODELS = {"tangent": _TangentSeries}
_DEFAULT_MODEL = "tangent"


def refraction_tangent_series(
    zenith_distance: Quantity, atmosphere: Atmosphere, *, inverse: bool = False
) -> Angle:
    r"""Refraction by two terms of the series in the tangent of the observed zenith distance.

    .. math:: \rho = \gamma (1 - \beta) \tan z' - \gamma (\beta - \gamma / 2) \tan^3 z'

    Here :math:`\gamma = n - 1`, and :math:`\beta` is the height of the homogeneous atmosphere in
    Earth radii. Beyond 80° it warns; beyond 85° the value only tapers to zero at the nadir.

    Parameters
    ----------
    zenith_distance : `~astropy.units.Quantity` ['angle']
        The observed zenith distance.
    atmosphere : `~geodetic_astronomy.corrections.atmosphere.Atmosphere`
        The weather and the wavelength.
    inverse : bool, optional
        The zenith distance is the true one instead.

    Returns
    -------
    `~astropy.coordinates.Angle`
        True less observed zenith distance.

    References
    ----------
    [Sevarlic1963]_ §1.3.1.2; [Kulikov]_ §32; :math:`\beta` as in [ERFA]_ ``refco``.

    Examples
    --------
    >>> air = Atmosphere(1005 * u.hPa, 7 * u.deg_C, 0.8)
    >>> refraction_tangent_series(45 * u.deg, air).round(2)
    <Angle 58.18 arcsec>
    """
    model, z = _TangentSeries(atmosphere._air()), zenith_radians(zenith_distance, "zenith_distance")
    return angle(model.at_true(z) if inverse else model.at_observed(z), u.arcsec)
