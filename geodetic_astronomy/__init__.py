"""Classical spherical and geodetic astronomy, checked against astropy and ERFA.

Importing the package registers its frames with astropy. The other names load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from geodetic_astronomy import frames
from geodetic_astronomy._version import __version__

if TYPE_CHECKING:
    from geodetic_astronomy.corrections.atmosphere import Atmosphere, mmHg
    from geodetic_astronomy.earth.historical import historical_earth_orientation
    from geodetic_astronomy.earth.orientation import EarthOrientation, delta_t
    from geodetic_astronomy.fieldbook.reduction import reduce_fieldbook
    from geodetic_astronomy.observing.catalogues import StarCatalogue
    from geodetic_astronomy.observing.targets import locate, observe
    from geodetic_astronomy.places.day_numbers import day_numbers
    from geodetic_astronomy.planning.events import all_events, next_event
    from geodetic_astronomy.sky.stars import star
    from geodetic_astronomy.sky.tides import gravity_tide_correction
    from geodetic_astronomy.sphere.conventions import gon
    from geodetic_astronomy.time.logbook import time_from_logbook
    from geodetic_astronomy.validation.stages import crosscheck

__all__ = [
    "Atmosphere",
    "EarthOrientation",
    "StarCatalogue",
    "__version__",
    "all_events",
    "crosscheck",
    "day_numbers",
    "delta_t",
    "frames",
    "gon",
    "gravity_tide_correction",
    "historical_earth_orientation",
    "locate",
    "mmHg",
    "next_event",
    "observe",
    "reduce_fieldbook",
    "star",
    "time_from_logbook",
]

_HOMES = {
    "Atmosphere": "corrections.atmosphere",
    "EarthOrientation": "earth.orientation",
    "StarCatalogue": "observing.catalogues",
    "all_events": "planning.events",
    "crosscheck": "validation.stages",
    "day_numbers": "places.day_numbers",
    "delta_t": "earth.orientation",
    "gon": "sphere.conventions",
    "gravity_tide_correction": "sky.tides",
    "historical_earth_orientation": "earth.historical",
    "locate": "observing.targets",
    "mmHg": "corrections.atmosphere",
    "next_event": "planning.events",
    "observe": "observing.targets",
    "reduce_fieldbook": "fieldbook.reduction",
    "star": "sky.stars",
    "time_from_logbook": "time.logbook",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
