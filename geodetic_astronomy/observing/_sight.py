"""The chain on floats, for the searches and adjustments that call it again and again."""

from typing import NamedTuple

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections.atmosphere import _Air
from geodetic_astronomy.corrections.refraction import _DEFAULT_MODEL
from geodetic_astronomy.observing._target import Target
from geodetic_astronomy.places._chain import Moment, Station, local_to_horizon
from geodetic_astronomy.places._steps import Place, follow


class Sight(NamedTuple):
    """Topocentric coordinates in radians, and the distance in au or None.

    Hour angle and azimuth lie between −π and π. Only the altitude is refracted.
    """

    ha: Floats
    dec: Floats
    az: Floats
    alt: Floats
    distance: Floats | None


def apparent_place(target: Target, moment: Moment) -> Place:
    """Give the geocentric apparent place."""
    return follow(moment.to_apparent(), target.seen_at(moment, moment.geocentre))


def sight(
    target: Target, station: Station, air: _Air | None = None, model: str = _DEFAULT_MODEL
) -> Sight:
    """Give what `observe` does, without the cost of astropy's objects."""
    local = follow(station.to_local(), target.seen_at(station.moment, station.observer))
    horizontal = follow(local_to_horizon(station.site, air, model), local)
    return Sight(*local.direction.angles(), *horizontal.direction.angles(), local.distance)
