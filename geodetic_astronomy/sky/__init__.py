"""Stars, the Sun, the Moon and the planets.

A star by name or number
    `stars`
The Sun's yearly motion, and the Moon's node, months and phase
    `sun`, `moon`
Semidiameters and brightness
    `bodies`
Kepler's laws and equation
    `kepler`
The tide in gravity and in the plumb line
    `tides`
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:
    from .bodies import *
    from .kepler import *
    from .moon import *
    from .stars import *
    from .sun import *
    from .tides import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
