"""Geometry on the celestial sphere.

Spherical triangles
    `triangles` (solving them), `trigonometry` (the rules)
Horizon, hour-angle, equatorial and ecliptic coordinates
    `coordinates`, `matrices`, `differentials`; `positions` has the named pairs that they return
The parallactic angle, and the rates of the daily motion
    `daily_motion`
Rising, culmination, elongation and twilight
    `special_positions`, `short_ephemerides`, `twilight`
Standard coordinates on a photograph
    `tangent_plane`
Azimuth from the south, west longitude, gons, and arc as time
    `conventions`
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:
    from .conventions import *
    from .coordinates import *
    from .daily_motion import *
    from .differentials import *
    from .matrices import *
    from .positions import *
    from .short_ephemerides import *
    from .special_positions import *
    from .tangent_plane import *
    from .triangles import *
    from .trigonometry import *
    from .twilight import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
