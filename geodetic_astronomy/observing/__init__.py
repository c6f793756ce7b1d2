"""Where a star, the Sun, the Moon or a planet is seen at an instant.

Azimuth and altitude, or any other kind of place
    `targets`, with ``observe`` and ``locate``
Your own stars, in place of Hipparcos
    `catalogues`, with ``StarCatalogue``
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:
    from .catalogues import *
    from .targets import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
