"""The package's warnings and errors."""

from astropy.utils.exceptions import AstropyUserWarning

__all__ = [
    "GeodeticAstronomyWarning",
    "NoSolutionError",
    "OutOfRangeWarning",
    "UnknownTargetError",
]


class GeodeticAstronomyWarning(AstropyUserWarning):
    """Base class of the package's warnings."""


class OutOfRangeWarning(GeodeticAstronomyWarning):
    """A model or a table was used outside its stated range."""


class UnknownTargetError(ValueError):
    """A name is not that of a known star or body."""


class NoSolutionError(RuntimeError):
    """The input is well formed but does not determine a result."""
