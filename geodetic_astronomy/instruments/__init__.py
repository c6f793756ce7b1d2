"""The errors and reductions of classical instruments.

Field instruments
    `theodolite`, `sextant`, `astrolabe`
The transit instrument
    `transit`, `transit_timing`, `transit_calibration`, `transit_clock`, `transit_prime_vertical`
The meridian circle
    `meridian_circle`
The equatorial mount
    `equatorial`, `polar_axis`
Micrometers and the heliometer
    `micrometers`, `ring_micrometer`
Photographic plates
    `plates` (the whole solution), `plate_constants`, `plate_measures`, `plate_series`
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:
    from .astrolabe import *
    from .equatorial import *
    from .meridian_circle import *
    from .micrometers import *
    from .plate_constants import *
    from .plate_measures import *
    from .plate_series import *
    from .plates import *
    from .polar_axis import *
    from .ring_micrometer import *
    from .sextant import *
    from .theodolite import *
    from .transit import *
    from .transit_calibration import *
    from .transit_clock import *
    from .transit_prime_vertical import *
    from .transit_timing import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
