"""Calendars, epochs and time scales.

Dates, Julian days and epochs
    `calendars`, `epochs`, `years`
From a logbook's date and time to an instant
    `logbook`
Sidereal time
    `sidereal`, `sidereal_conversion`
Solar, local and zone time, and the equation of time
    `solar`, `civil`
UTC, TAI, TT, TDB, GPS and ephemeris time
    `scales`, `ephemeris`
UT0, UT1, UT2 and the length of the day
    `rotation`

ΔT and UT1 − UTC at an instant are in `geodetic_astronomy.earth`.
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:
    from .calendars import *
    from .civil import *
    from .ephemeris import *
    from .epochs import *
    from .logbook import *
    from .rotation import *
    from .scales import *
    from .sidereal import *
    from .sidereal_conversion import *
    from .solar import *
    from .years import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
