"""Entries of FK3 and FK4, for any equinox and epoch, to the ICRS and back."""

from astropy.time import Time

from geodetic_astronomy._core.dates import B1950, JULIAN_YEAR, JulianDate
from geodetic_astronomy._core.quantities import Floats, latitude_radians, radians
from geodetic_astronomy.constants.systems import CONSTANT_SYSTEMS
from geodetic_astronomy.corrections._small_steps import place
from geodetic_astronomy.corrections.proper_motion import ProperMotion, _components, _in_mas
from geodetic_astronomy.corrections.space_motion import CatalogueEntry, _to_entry, _to_vectors
from geodetic_astronomy.earth.orientation import _tt
from geodetic_astronomy.places._chain import e_term_steps, to_mean
from geodetic_astronomy.places._steps import Step, undone
from geodetic_astronomy.places.catalogue_systems import (
    _turned,
    fk4_to_fk5,
    fk5_to_fk4,
    fk5_to_icrs,
    icrs_to_fk5,
)
from geodetic_astronomy.sphere.positions import EquatorialShift

__all__ = ["fk3_to_icrs", "fk4_to_icrs", "icrs_to_fk4"]

_FK4, _B1950 = CONSTANT_SYSTEMS["newcomb"], JulianDate(B1950, 0.0)


def _dates(equinox: Time | None, epoch: Time | None) -> tuple[list[Step], Floats]:
    """Give the steps from FK4's base to the mean place, and the years from B1950 to the epoch."""
    axes = _B1950 if equinox is None else _tt(equinox, "equinox")
    date = axes if epoch is None else _tt(epoch, "epoch")
    steps = [*e_term_steps(date, _FK4), to_mean(axes, _FK4)[-1]]
    return steps, date.days_after(_B1950) / JULIAN_YEAR


def _carried(
    star: CatalogueEntry, before: list[Step], years: Floats, after: list[Step]
) -> CatalogueEntry:
    moved = _to_entry(*_turned(before, *_to_vectors(star)), years, star)
    return _to_entry(*_turned(after, *_to_vectors(moved)), 0.0, moved)


def fk4_to_icrs(
    star: CatalogueEntry, *, equinox: Time | None = None, epoch: Time | None = None
) -> CatalogueEntry:
    """Convert an FK4 entry to the ICRS, for the epoch J2000.

    The entry is freed of its E-terms, brought to the equinox and epoch B1950 by Newcomb's
    precession and its own motion, and converted by
    `~geodetic_astronomy.places.catalogue_systems.fk4_to_fk5` and
    `~geodetic_astronomy.places.catalogue_systems.fk5_to_icrs`. The regional errors of FK4 and FK5,
    tenths of an arcsecond, are not corrected.

    Parameters
    ----------
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`
        The entry, with its E-terms.
    equinox : `~astropy.time.Time`, optional
        Its equinox; by default B1950.
    epoch : `~astropy.time.Time`, optional
        Its epoch; by default the equinox.

    Returns
    -------
    `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`

    References
    ----------
    [Kulikov]_ §37, §49; [ERFA]_ ``fk425``, ``fk5hip``.

    Examples
    --------
    >>> fk4_to_icrs(CatalogueEntry(0 * u.deg, 0 * u.deg), equinox=Time("B1975")).dec.round(4)
    <Latitude 0.1392 deg>
    """
    steps, years = _dates(equinox, epoch)
    standard = _carried(star, undone(steps), -years, e_term_steps(_B1950, _FK4))
    return fk5_to_icrs(fk4_to_fk5(standard))


def icrs_to_fk4(
    star: CatalogueEntry, *, equinox: Time | None = None, epoch: Time | None = None
) -> CatalogueEntry:
    """Convert an ICRS entry for the epoch J2000 to FK4; the inverse of `fk4_to_icrs`.

    Parameters
    ----------
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`
        The ICRS entry.
    equinox : `~astropy.time.Time`, optional
        The equinox wanted; by default B1950.
    epoch : `~astropy.time.Time`, optional
        The epoch wanted; by default the equinox.

    Returns
    -------
    `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`
        With its E-terms.

    References
    ----------
    [Kulikov]_ §37, §49; [ERFA]_ ``fk425``, ``fk5hip``.

    Examples
    --------
    >>> icrs_to_fk4(CatalogueEntry(0 * u.deg, 0 * u.deg), equinox=Time("B1900")).dec.round(4)
    <Latitude -0.5568 deg>
    """
    steps, years = _dates(equinox, epoch)
    return _carried(fk5_to_fk4(icrs_to_fk5(star)), undone(e_term_steps(_B1950, _FK4)), years, steps)


def fk3_to_icrs(
    star: CatalogueEntry,
    *,
    equinox: Time | None = None,
    epoch: Time | None = None,
    place_correction: EquatorialShift | None = None,
    motion_correction: ProperMotion | None = None,
) -> CatalogueEntry:
    """Convert an FK3 entry to the ICRS, for the epoch J2000.

    FK3 shares Newcomb's precession and the E-terms with FK4, so this is `fk4_to_icrs` after any
    systematic differences FK4 − FK3 have been added. The package has no table of them: without
    them the result keeps FK3's regional errors.

    Parameters
    ----------
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`
        The entry, with its E-terms.
    equinox : `~astropy.time.Time`, optional
        Its equinox; by default B1950. FK3 also lists the stars for B1925.
    epoch : `~astropy.time.Time`, optional
        Its epoch; by default the equinox.
    place_correction : `~geodetic_astronomy.sphere.positions.EquatorialShift`, optional
        FK4 − FK3 at that epoch.
    motion_correction : `~geodetic_astronomy.corrections.proper_motion.ProperMotion`, optional
        FK4 − FK3 in the proper motion.

    Returns
    -------
    `~geodetic_astronomy.corrections.space_motion.CatalogueEntry`

    References
    ----------
    [Sevarlic1963]_ §1.3.6.

    Examples
    --------
    >>> fk3_to_icrs(CatalogueEntry(0 * u.deg, 0 * u.deg), equinox=Time("B1925")).dec.round(4)
    <Latitude 0.4175 deg>
    """
    if place_correction is not None:
        d_ra, d_dec = (radians(each, "place_correction") for each in place_correction)
        dec = latitude_radians(star.dec, "dec") + d_dec
        star = star._replace(**place(radians(star.ra, "ra") + d_ra, dec)._asdict())
    if motion_correction is not None:
        own, more = _components(star.pm_ra_cosdec, star.pm_dec), _components(*motion_correction)
        star = star._replace(
            pm_ra_cosdec=_in_mas(own[0] + more[0]), pm_dec=_in_mas(own[1] + more[1])
        )
    return fk4_to_icrs(star, equinox=equinox, epoch=epoch)
