"""From astropy's representations to floats."""

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseRepresentation,
    RadialDifferential,
    SphericalCosLatDifferential,
    SphericalDifferential,
    SphericalRepresentation,
    UnitSphericalCosLatDifferential,
    UnitSphericalDifferential,
    UnitSphericalRepresentation,
)
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats, floats
from geodetic_astronomy._core.units import AU_PER_YEAR, RAD_PER_YEAR


def _floats(quantity: Quantity, unit: u.UnitBase) -> Floats:
    """Strip the unit, with NaN in masked places."""
    return floats(quantity.to_value(unit))


def read_spherical(data: BaseRepresentation) -> tuple[Floats, ...]:
    """Give longitude, latitude, distance and their three rates, with None for what is unknown.

    The place is in degrees and au, and the rates in radians and au a year. That of the longitude
    includes the cosine of the latitude.
    """
    place, distance = data, None
    if not isinstance(data, UnitSphericalRepresentation):
        place = data.without_differentials().represent_as(SphericalRepresentation)
        if place.distance.unit.is_equivalent(u.au):
            distance = _floats(place.distance, u.au)
    lon, lat = _floats(place.lon, u.deg), _floats(place.lat, u.deg)
    rates = data.differentials.get("s")
    if rates is None:
        return lon, lat, distance, None, None, None
    if isinstance(rates, RadialDifferential):
        return lon, lat, distance, None, None, _floats(rates.d_distance, AU_PER_YEAR)
    if isinstance(rates, UnitSphericalDifferential | SphericalDifferential):
        east = _floats(rates.d_lon, RAD_PER_YEAR) * np.cos(np.radians(lat))
    else:
        if not isinstance(rates, UnitSphericalCosLatDifferential | SphericalCosLatDifferential):
            kinds = SphericalRepresentation, SphericalCosLatDifferential
            rates = data.represent_as(*kinds).differentials["s"]
        east = _floats(rates.d_lon_coslat, RAD_PER_YEAR)
    receding = getattr(rates, "d_distance", None)
    known = receding is not None and receding.unit.is_equivalent(AU_PER_YEAR)
    receding = _floats(receding, AU_PER_YEAR) if known else None
    return lon, lat, distance, east, _floats(rates.d_lat, RAD_PER_YEAR), receding
