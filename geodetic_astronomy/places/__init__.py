"""The chain from catalogue to observed place, and back.

Catalogue entries between FK3, FK4, FK5 and the ICRS
    `catalogue_systems`, `old_catalogues`
From mean to apparent place, as with an almanac
    `day_numbers`, `day_number_reduction`
The older galactic coordinates
    `galactic`
A radial velocity referred to the barycentre
    `radial_velocity`

The function ``day_numbers`` shares its module's name; reach it as ``ga.day_numbers``. The whole
chain is run by `geodetic_astronomy.frames` and `geodetic_astronomy.observing`.
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:  # a * would hide the module of a function that shares its name
    from .catalogue_systems import *
    from .day_number_reduction import *
    from .day_numbers import AberrationDayNumbers as AberrationDayNumbers
    from .day_numbers import DayNumbers as DayNumbers
    from .day_numbers import aberration_day_numbers as aberration_day_numbers
    from .day_numbers import day_numbers_from_besselian as day_numbers_from_besselian
    from .day_numbers import day_numbers_from_elements as day_numbers_from_elements
    from .day_numbers import day_numbers_from_independent as day_numbers_from_independent
    from .galactic import *
    from .old_catalogues import *
    from .radial_velocity import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
