"""Entries of FK3 and FK4, for any equinox and epoch, to the ICRS and back."""

import astropy.units as u
from astropy.coordinates import SkyCoord
from astropy.time import Time

from geodetic_astronomy._core.quantities import latitude_radians, members, radians, value_in
from geodetic_astronomy._core.units import in_mas_per_year
from geodetic_astronomy.corrections._small_steps import place
from geodetic_astronomy.corrections.proper_motion import ProperMotion, _components
from geodetic_astronomy.corrections.space_motion import CatalogueEntry
from geodetic_astronomy.places._chain import e_term_steps
from geodetic_astronomy.places._steps import undone
from geodetic_astronomy.places.catalogue_systems import (
    _B1950,
    _FK4,
    _at_b1950,
    _carried,
    _dates,
    _fk4_entry,
    fk4_to_fk5,
    fk5_to_fk4,
    fk5_to_icrs,
    icrs_to_fk5,
)
from geodetic_astronomy.sphere.positions import EquatorialShift

__all__ = ["fk3_to_icrs", "fk4_to_icrs", "icrs_to_fk4"]


def fk4_to_icrs(
    star: CatalogueEntry | SkyCoord, *, equinox: Time | None = None, epoch: Time | None = None
) -> CatalogueEntry:
    """Convert an FK4 entry to the ICRS, for the epoch J2000.

    The entry is freed of its E-terms, brought to the equinox and epoch B1950 by Newcomb's
    precession and its own motion, and converted by
    `~geodetic_astronomy.places.catalogue_systems.fk4_to_fk5` and
    `~geodetic_astronomy.places.catalogue_systems.fk5_to_icrs`. The regional errors of FK4 and FK5,
    tenths of an arcsecond, are not corrected.

    Parameters
    ----------
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry` or SkyCoord
        The entry, with its E-terms. A SkyCoord in FK4 brings its own equinox and epoch.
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
    return fk5_to_icrs(fk4_to_fk5(_at_b1950(*_fk4_entry(star, equinox, epoch))))


def icrs_to_fk4(
    star: CatalogueEntry | SkyCoord, *, equinox: Time | None = None, epoch: Time | None = None
) -> CatalogueEntry:
    """Convert an ICRS entry for the epoch J2000 to FK4; the inverse of `fk4_to_icrs`.

    Parameters
    ----------
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry` or SkyCoord
        The ICRS entry. A SkyCoord is moved from its ``obstime``.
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
    star: CatalogueEntry | SkyCoord,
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
    star : `~geodetic_astronomy.corrections.space_motion.CatalogueEntry` or SkyCoord
        The entry, with its E-terms. A SkyCoord in FK4 brings its own equinox and epoch.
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
    star, equinox, epoch = _fk4_entry(star, equinox, epoch)
    if place_correction is not None:
        d_ra, d_dec = (
            radians(each, "place_correction")
            for each in members(place_correction, 2, "place_correction")
        )
        dec = latitude_radians(star.dec, "dec") + d_dec
        star = star._replace(**place(radians(star.ra, "ra") + d_ra, dec)._asdict())
    if motion_correction is not None:
        own = _components(star.pm_ra_cosdec, star.pm_dec)
        more = [
            value_in(each, u.rad / u.yr, "motion_correction")
            for each in members(motion_correction, 2, "motion_correction")
        ]
        star = star._replace(
            pm_ra_cosdec=in_mas_per_year(own[0] + more[0]), pm_dec=in_mas_per_year(own[1] + more[1])
        )
    return fk4_to_icrs(star, equinox=equinox, epoch=epoch)
