"""Catalogue entries between FK4, FK5 and the ICRS, proper motions included."""

import numpy as np
from astropy.coordinates import SkyCoord
from astropy.time import Time

from geodetic_astronomy._core.dates import B1950, J2000, JULIAN_YEAR, JulianDate
from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy._core.vectors import Vector
from geodetic_astronomy.constants.systems import CONSTANT_SYSTEMS
from geodetic_astronomy.corrections._coordinates import Coordinates, insist_on_date, is_coordinates
from geodetic_astronomy.corrections.space_motion import (
    CatalogueEntry,
    _as_entry,
    _entry_for,
    _to_entry,
    _to_vectors,
)
from geodetic_astronomy.earth._instants import tt_of
from geodetic_astronomy.places._chain import ICRS, e_term_steps, to_mean
from geodetic_astronomy.places._readings import warn_of_two_readings
from geodetic_astronomy.places._steps import Place, Step, follow_moving, undone
from geodetic_astronomy.places._ties import _fk4_to_fk5, between

__all__ = ["fk4_to_fk5", "fk5_to_fk4", "fk5_to_icrs", "icrs_to_fk5"]

_FK4, _FK5 = CONSTANT_SYSTEMS["newcomb"], CONSTANT_SYSTEMS["iau1976"]
_B1950, _J2000 = JulianDate(B1950, 0.0), JulianDate(J2000, 0.0)
_HALF_CENTURY = (J2000 - B1950) / JULIAN_YEAR


def _turned(steps: list[Step], q: Vector, m: Vector) -> tuple[Vector, Vector]:
    place, motion = follow_moving(steps, Place(q), m)
    return place.direction, motion


def _past_e_terms(steps: list[Step], q: Vector, m: Vector) -> tuple[Vector, Vector]:
    """Follow the standard conversion, in which the E-terms add their drift to any motion alike."""
    place, drift = follow_moving(steps, Place(q), m * 0.0)
    return place.direction, m + drift


def _dates(equinox: Time | None, epoch: Time | None) -> tuple[list[Step], Floats]:
    """Give the steps from FK4's base to the mean place, and the years from B1950 to the epoch."""
    axes = _B1950 if equinox is None else tt_of(equinox, "equinox")
    date = axes if epoch is None else tt_of(epoch, "epoch")
    steps = [*e_term_steps(date, _FK4), to_mean(axes, _FK4)[-1]]
    return steps, date.days_after(_B1950) / JULIAN_YEAR


def _carried(
    star: CatalogueEntry, before: list[Step], years: Floats, after: list[Step]
) -> CatalogueEntry:
    moved = _to_entry(*_turned(before, *_to_vectors(star)), years, star)
    return _to_entry(*_turned(after, *_to_vectors(moved)), 0.0, moved)


def _fk4_entry(
    star: CatalogueEntry | SkyCoord, equinox: Time | None, epoch: Time | None
) -> tuple[CatalogueEntry, Time | None, Time | None]:
    """Give an entry, its equinox and its epoch. Dates given beside a SkyCoord must be its own."""
    if not is_coordinates(star):
        return _as_entry(star), equinox, epoch
    given = Coordinates.of(star)
    given.insist_on("fk4")
    for name, own, stated in (("equinox", given.equinox, equinox), ("epoch", given.epoch, epoch)):
        if own is not None and stated is not None:
            insist_on_date(own, tt_of(stated, name), name)
    warn_of_two_readings(star, "star")
    epoch = epoch if given.epoch is None else given.epoch
    return CatalogueEntry(*given.fields), given.equinox, epoch


def _fk5_entry(star: CatalogueEntry | SkyCoord) -> CatalogueEntry:
    """Give an entry for the equinox and epoch J2000."""
    entry = _entry_for(star, "fk5", _J2000)
    warn_of_two_readings(star, "star")
    return entry


def _at_b1950(star: CatalogueEntry, equinox: Time | None, epoch: Time | None) -> CatalogueEntry:
    """Bring an FK4 entry to the equinox and epoch B1950."""
    steps, years = _dates(equinox, epoch)
    return _carried(star, undone(steps), -years, e_term_steps(_B1950, _FK4))


def fk4_to_fk5(star: CatalogueEntry | SkyCoord) -> CatalogueEntry:
    """Convert an entry from FK4 (equinox and epoch B1950) to FK5 (equinox and epoch J2000).

    The E-terms are removed, the axes turned, and the star moved by fifty years. FK4's equinox and
    Newcomb's precession are in error, so a star at rest in FK4 moves by up to 5 mas a year in
    FK5; `astropy.coordinates.FK4` leaves that out of its proper motions. The regional errors of
    FK4 are not corrected.

    Parameters
    ----------
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry` or SkyCoord
        The FK4 entry. A SkyCoord is first brought from its own equinox and epoch to B1950.

    Returns
    -------
    `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`

    References
    ----------
    [Kulikov]_ §37 for the E-terms; the link between the axes is that of [ERFA]_ ``fk425``.

    Examples
    --------
    >>> star = fk4_to_fk5(CatalogueEntry(0 * u.deg, 0 * u.deg))
    >>> star.ra.round(4), star.pm_dec.round(2)
    (<Longitude 0.6407 deg>, <Quantity -4.35 mas / yr>)
    """
    star = _at_b1950(*_fk4_entry(star, None, None)) if is_coordinates(star) else _as_entry(star)
    q, m = _past_e_terms(undone(e_term_steps(_B1950, _FK4)), *_to_vectors(star))
    # The standard conversion turns the motion as at J2000, and the place as at B1950.
    tie = _fk4_to_fk5(_J2000)
    m = m.transformed(tie.matrix) + q.transformed(tie.rate)
    return _to_entry(_fk4_to_fk5(_B1950).forward(Place(q)).direction, m, _HALF_CENTURY, star)


def fk5_to_fk4(star: CatalogueEntry | SkyCoord) -> CatalogueEntry:
    """Convert an entry from FK5 (J2000) to FK4 (B1950); the inverse of `fk4_to_fk5`.

    Parameters
    ----------
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry` or SkyCoord
        The FK5 entry, for the equinox and epoch J2000. A SkyCoord is moved from its ``obstime``.

    Returns
    -------
    `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`

    References
    ----------
    [Kulikov]_ §37; [ERFA]_ ``fk425``.

    Examples
    --------
    >>> fk5_to_fk4(CatalogueEntry(0 * u.deg, 0 * u.deg)).dec.round(4)
    <Latitude -0.2784 deg>
    """
    star = _fk5_entry(star)
    earlier = _to_entry(*_to_vectors(star), -_HALF_CENTURY, star)
    (q, m), tie = _to_vectors(earlier), _fk4_to_fk5(_J2000)
    q = _fk4_to_fk5(_B1950).backward(Place(q)).direction
    m = (m - q.transformed(tie.rate)).transformed(np.linalg.inv(tie.matrix))
    return _to_entry(*_past_e_terms(e_term_steps(_B1950, _FK4), q, m), 0.0, earlier)


def fk5_to_icrs(star: CatalogueEntry | SkyCoord) -> CatalogueEntry:
    """Convert an entry for the epoch J2000 from FK5 to the ICRS.

    The axes differ by 32 mas and turn against each other by 1 mas a year. The regional errors of
    FK5 are not corrected.

    Parameters
    ----------
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry` or SkyCoord
        The FK5 entry, for the equinox and epoch J2000. A SkyCoord is moved from its ``obstime``.

    Returns
    -------
    `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`

    References
    ----------
    [ERFA]_ ``fk5hip``.

    Examples
    --------
    >>> fk5_to_icrs(CatalogueEntry(0 * u.deg, 0 * u.deg)).dec.to(u.mas).round(1)
    <Latitude -9.1 mas>
    """
    star = _fk5_entry(star)
    return _to_entry(*_turned(between(_FK5, ICRS, _J2000), *_to_vectors(star)), 0.0, star)


def icrs_to_fk5(star: CatalogueEntry | SkyCoord) -> CatalogueEntry:
    """Convert an entry for the epoch J2000 from the ICRS to FK5; the inverse of `fk5_to_icrs`.

    Parameters
    ----------
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry` or SkyCoord
        The ICRS entry, for the epoch J2000. A SkyCoord is moved from its ``obstime``.

    Returns
    -------
    `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`

    References
    ----------
    [ERFA]_ ``fk5hip``.

    Examples
    --------
    >>> icrs_to_fk5(CatalogueEntry(0 * u.deg, 0 * u.deg)).dec.to(u.mas).round(1)
    <Latitude 9.1 mas>
    """
    star = _entry_for(star, "icrs", None)
    return _to_entry(*_turned(between(ICRS, _FK5, _J2000), *_to_vectors(star)), 0.0, star)
