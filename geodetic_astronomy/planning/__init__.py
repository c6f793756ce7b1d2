"""Event times, observing programmes and almanac pages.

Risings, transits, elongations and twilight
    `events`
Equinoxes and solstices
    `seasons`
A night's programme, and its chart
    `programmes`, `charts`
Making an almanac's pages, and working from them
    `almanac`, `tabulated`
The planisphere
    `planisphere`
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:
    from .almanac import *
    from .charts import *
    from .events import *
    from .planisphere import *
    from .programmes import *
    from .seasons import *
    from .tabulated import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
