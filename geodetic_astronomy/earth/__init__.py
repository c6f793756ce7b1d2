"""The Earth's figure, orientation and vertical.

Geocentric latitude, radii of curvature and meridian arcs
    `figure`
UT1, ΔT and the pole at an instant
    `orientation`; `historical` lends them to astropy
The effect of polar motion on a station
    `polar_motion`
The deflection of the vertical, and Laplace's azimuth
    `vertical`
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:
    from .figure import *
    from .historical import *
    from .orientation import *
    from .polar_motion import *
    from .vertical import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
