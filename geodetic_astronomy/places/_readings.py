"""The two readings of a MeanPlace whose epoch is not its equinox.

The frame links FK4 and FK5 to the ICRS for its equinox, whatever the star's ``obstime``. A
catalogue's entry is linked for its own epoch. A SkyCoord does not show which of the two it is.
"""

from typing import Any

import numpy as np
from astropy.coordinates import SkyCoord

from geodetic_astronomy._core.quantities import ARCSEC, warn_if
from geodetic_astronomy._core.representations import read_spherical
from geodetic_astronomy._core.vectors import Vector
from geodetic_astronomy.constants.systems import CONSTANT_SYSTEMS
from geodetic_astronomy.corrections._coordinates import SAME_DATE
from geodetic_astronomy.earth._instants import tt_of
from geodetic_astronomy.exceptions import GeodeticAstronomyWarning
from geodetic_astronomy.places._chain import ICRS, e_term_steps, to_mean
from geodetic_astronomy.places._steps import Place, follow, undone
from geodetic_astronomy.places._ties import between

#: In arcseconds.
_HARMLESS = 0.01


def warn_of_two_readings(star: Any, name: str) -> None:
    """Warn if a star, about to be read as an entry, lies elsewhere by its frame's own link."""
    if not isinstance(star, SkyCoord) or star.frame.name != "meanplace" or star.obstime is None:
        return
    system = CONSTANT_SYSTEMS[star.constant_system]
    equinox, epoch = tt_of(star.equinox), tt_of(star.obstime)
    apart = np.abs(epoch.days_after(equinox)) > SAME_DATE
    if system.catalogue == "icrs" or not np.any(apart):
        return
    ra, dec, _, motion, *_ = read_spherical(star.data)
    given = Place(Vector.towards(np.radians(ra), np.radians(dec)))
    place = follow(undone(to_mean(equinox, system)[-1:]), given)
    by_frame, as_entry = (
        follow(
            [*undone(e_term_steps(date, system)), *between(system, ICRS, date, entry=entry)], place
        ).direction
        for date, entry in ((equinox, False), (epoch, motion is not None))
    )
    sizes = np.where(apart, (by_frame - as_entry).norm() / ARCSEC, 0.0)
    size, old = np.fmax.reduce(sizes, axis=None, initial=0.0), system.catalogue.upper()
    # For other equinoxes astropy's FK5 has another precession.
    theirs = "FK5, if for J2000" if old == "FK5" else old
    warn_if(
        size > _HARMLESS,
        f"{name} is a MeanPlace whose obstime is not its equinox, and is read as an {old} entry "
        f"for that epoch. If transform_to brought it from a newer system, that is wrong by up to "
        f"{size:.2f} arcsec: use its .icrs, or make the entry with locate. An entry from a "
        f"catalogue is read rightly, and without this warning in astropy's frame {theirs}.",
        GeodeticAstronomyWarning,
    )
