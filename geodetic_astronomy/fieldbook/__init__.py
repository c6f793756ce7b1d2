"""Reading, reducing and reporting field books.

From a file or a table to its results
    `reduction`, with ``reduce_fieldbook``
The estimates, their errors, the residuals and the reports
    `results`
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:
    from .reduction import *
    from .results import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
