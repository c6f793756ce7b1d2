"""Classical spherical and geodetic astronomy, checked against astropy and ERFA.

Importing the package registers its frames with astropy. The other names load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from geodetic_astronomy import frames
from geodetic_astronomy._version import __version__

if TYPE_CHECKING:
    from geodetic_astronomy.corrections.atmosphere import Atmosphere
    from geodetic_astronomy.earth.orientation import EarthOrientation, delta_t
    from geodetic_astronomy.observing.targets import locate, observe
    from geodetic_astronomy.sky.stars import star
    from geodetic_astronomy.validation.stages import crosscheck

__all__ = [
    "Atmosphere",
    "EarthOrientation",
    "__version__",
    "crosscheck",
    "delta_t",
    "frames",
    "locate",
    "observe",
    "star",
]

_HOMES = {
    "day_numbers": "places.day_numbers",
    "gravity_tide_correction": "sky.tides",
    "historical_earth_orientation": "earth.historical",
    "next_event": "planning.events",
    "reduce_fieldbook": "fieldbook.reduction",
    "Atmosphere": "corrections.atmosphere",
    "EarthOrientation": "earth.orientation",
    "crosscheck": "validation.stages",
    "delta_t": "earth.orientation",
    "locate": "observing.targets",
    "observe": "observing.targets",
    "star": "sky.stars",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
