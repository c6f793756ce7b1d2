"""Stars by name or number, from the Hipparcos-2 catalogue."""

from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Distance, SkyCoord
from astropy.time import Time

from geodetic_astronomy._core.quantities import Floats, as_words, described, mask_of
from geodetic_astronomy.sky import _hipparcos, _names

__all__ = ["star"]

# In mas, and in mas per mas/yr. The second keeps the star below 1% of the speed of light.
_LEAST_PARALLAX, _LEAST_PARALLAX_PER_MOTION = 0.01, 0.002


#: The user's own StarCatalogue, inside its ``use()``. That class belongs to a higher layer.
_catalogue: ContextVar[Any] = ContextVar("star_catalogue", default=None)


def _has_units(names: Any) -> bool:
    """Tell quantities, alone or in sequences. numpy fails on them, or takes them for numbers."""
    if isinstance(names, list | tuple):
        return any(_has_units(each) for each in names if not isinstance(each, str | int))
    return isinstance(names, u.Quantity)


def _distinct(names: Floats, argument: str = "name") -> tuple[list[str], Floats]:
    """Give each name once, and in the shape of the names their places in that list."""
    if np.any(mask_of(names)):
        raise ValueError("Some names or numbers of stars are masked; leave those rows out")
    given = np.asarray(None if hasattr(names, "represent_as") or _has_units(names) else names)
    kinds = {type(each) for each in given.flat} if given.dtype == object else {given.dtype.type}
    if given.size and not all(issubclass(kind, str | bytes | int | np.integer) for kind in kinds):
        raise TypeError(
            f"{argument} must be a star's name or Hipparcos number; got {described(names)}"
        )
    distinct, where = np.unique(as_words(given), return_inverse=True)
    return distinct.tolist(), where.reshape(given.shape)


def _usable_parallax(parallax: Floats, east: Floats, north: Floats) -> Floats:
    """Raise a parallax that is missing, negative or implausibly small; mas and mas per year."""
    least = np.maximum(_LEAST_PARALLAX, _LEAST_PARALLAX_PER_MOTION * np.hypot(east, north))
    return np.fmax(parallax, least)


def _rows(names: Floats, also: tuple[str, ...] = ()) -> Floats:
    """Catalogue rows in the shape of the names."""
    distinct, where = _distinct(names)
    return np.array([_names.find_row(name, also) for name in distinct], dtype=int)[where]


def _astrometry(rows: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Place in radians, proper motions in mas per year, and a usable parallax in mas."""
    ra, dec, east, north, parallax = (
        _hipparcos.read(column, rows)
        for column in ("ra", "dec", "pm_ra_cosdec", "pm_dec", "parallax")
    )
    return ra, dec, east, north, _usable_parallax(parallax, east, north)


def _coordinates(rows: Floats) -> SkyCoord:
    ra, dec, east, north, parallax = _astrometry(rows)
    return SkyCoord(
        ra=np.degrees(ra) * u.deg,
        dec=np.degrees(dec) * u.deg,
        distance=Distance(1000 / parallax, u.pc),
        pm_ra_cosdec=east * u.mas / u.yr,
        pm_dec=north * u.mas / u.yr,
        radial_velocity=np.zeros_like(ra) * u.km / u.s,
        obstime=Time(_hipparcos.EPOCH, scale="tt"),
    )


def star(name: str | int | Sequence[str | int]) -> SkyCoord:
    """Find a star in the Hipparcos-2 catalogue.

    Letter case, accents, spaces and punctuation do not matter. A name that fits several stars,
    as that of a double star does, means the brightest of them: ``"alpha Cen"`` is α¹ Centauri.
    Where two stars differ only in the case of a Latin letter (b Car, B Car), the case decides.

    Inside `StarCatalogue.use <geodetic_astronomy.observing.catalogues.StarCatalogue.use>` the star
    comes from that catalogue instead, in its own frame and at its own epoch.

    Parameters
    ----------
    name : str, int or a sequence of them
        A proper name (``"Polaris"``), Bayer letter (``"α UMi"``, ``"alpha Ursae Minoris"``),
        Flamsteed number (``"36 UMa"``) or Hipparcos number (``"HIP 11767"``, ``11767``).

    Returns
    -------
    `~astropy.coordinates.SkyCoord`
        In the ICRS at the epoch J1991.25, with proper motion and distance. Hipparcos measured no
        radial velocities, so they are zero. A parallax that is negative or implausibly small is
        raised to 0.01 mas, or to 0.002 of the annual proper motion if that is more.

    Raises
    ------
    ~geodetic_astronomy.exceptions.UnknownTargetError
        With the nearest spellings, if the name is unknown.

    References
    ----------
    [Hipparcos2]_; the names are from [D3Celestial]_.

    Examples
    --------
    >>> print(star("Polaris").to_string("hmsdms", precision=2))
    02h31m47.07s +89d15m50.90s
    """
    own = _catalogue.get()
    return _coordinates(_rows(name)) if own is None else own.star(name)
