"""Latitude, longitude, azimuth, star places and constants from observations.

Latitude
    `latitude` (one star), `latitude_pairs` (Talcott, Sterneck, Pevtsov)
A clock's correction and rate
    `clock`, `clock_rates`
Longitude, time signals and lunar distances
    `longitude`, `time_signals`
Azimuth
    `azimuth` (one body), `two_stars`, `frost`, `frost_errors`, `ward`
Sights of a named body, position lines and fixes
    `sights`, `navigation`
Star places
    `star_places` (relative), `star_places_absolute`, `star_places_catalogues`
The astronomical constants
    `constants_from_stars`, `constants_from_distances`

To adjust a whole night's observations, use `geodetic_astronomy.fieldbook`.
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:
    from .azimuth import *
    from .clock import *
    from .clock_rates import *
    from .constants_from_distances import *
    from .constants_from_stars import *
    from .frost import *
    from .frost_errors import *
    from .latitude import *
    from .latitude_pairs import *
    from .longitude import *
    from .navigation import *
    from .sights import *
    from .star_places import *
    from .star_places_absolute import *
    from .star_places_catalogues import *
    from .time_signals import *
    from .two_stars import *
    from .ward import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
